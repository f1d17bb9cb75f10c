import { isUtf8 } from "node:buffer";

export const BOM = "\ufeff";

/** The text of a file that starts with a UTF-16 byte-order mark. */
export function decodeUtf16(bytes: Buffer): string | undefined {
  const mark = bytes.length >= 2 && bytes.length % 2 === 0 ? bytes.readUInt16BE(0) : 0;
  if (mark === 0xfffe) return bytes.toString("utf16le", 2);
  return mark === 0xfeff ? Buffer.from(bytes).swap16().toString("utf16le", 2) : undefined;
}

function sequenceLength(lead: number): number {
  return lead < 0x80 ? 1 : lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
}

/** Decodes UTF-8 without loss: a byte that is not UTF-8 becomes the lone surrogate U+DC00 plus that byte. */
export function decodeLossless(bytes: Buffer): string {
  if (isUtf8(bytes)) return bytes.toString();
  const parts: string[] = [];
  let start = 0;
  for (let at = 0; at < bytes.length;) {
    const lead = bytes[at] ?? 0;
    const length = sequenceLength(lead);
    if (length === 1 || isUtf8(bytes.subarray(at, at + length))) at += length;
    else {
      parts.push(bytes.toString("utf8", start, at), String.fromCharCode(0xdc00 + lead));
      start = ++at;
    }
  }
  return parts.join("") + bytes.toString("utf8", start);
}

const STRAY_BYTE = /([\udc80-\udcff])/u;

export function encodeLossless(text: string): Buffer {
  if (!STRAY_BYTE.test(text)) return Buffer.from(text);
  const parts = text.split(STRAY_BYTE);
  return Buffer.concat(
    parts.map((part, at) => Buffer.from(at % 2 === 1 ? [part.charCodeAt(0) - 0xdc00] : Buffer.from(part))),
  );
}

/** The line of the first byte that is not UTF-8. */
export function firstStrayLine(bytes: Buffer): number {
  const text = decodeLossless(bytes);
  return text.slice(0, Math.max(0, text.search(STRAY_BYTE))).split("\n").length;
}

/** Git's own test. */
export function isBinary(bytes: Buffer): boolean {
  return bytes.subarray(0, 8000).includes(0);
}

export function withoutBom(text: string): string {
  return text.startsWith(BOM) ? text.slice(1) : text;
}

/** `text` without the run of `characters` at its end. A regular expression would take quadratic time here. */
export function trimTrailing(text: string, characters: string): string {
  let end = text.length;
  while (end > 0 && characters.includes(text.charAt(end - 1))) end--;
  return text.slice(0, end);
}

const LFS_POINTER =
  /^version https:\/\/git-lfs\.github\.com\/spec\/v1\r?\n(?:ext-.*\r?\n)*oid sha256:(\w{64})\r?\nsize \d+\s*$/;
const LONGEST_POINTER = 1024;

/** The SHA-256 of the content that these bytes stand for, if they are a Git LFS pointer. */
export function lfsObjectId(bytes: Buffer): string | undefined {
  return bytes.length < LONGEST_POINTER ? LFS_POINTER.exec(bytes.toString("latin1"))?.[1] : undefined;
}
