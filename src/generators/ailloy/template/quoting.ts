import { encodeLossless } from "../../../core/text/encoding";

const UNPRINTABLE = String.raw`[^\p{L}\p{M}\p{N}\p{P}\p{S} ]`;
const NAMED: Readonly<Record<string, string>> = {
  "\x07": "a",
  "\b": "b",
  "\f": "f",
  "\n": "n",
  "\r": "r",
  "\t": "t",
  "\v": "v",
  "\\": "\\",
  '"': '"',
  "'": "'",
};
const HTML: Readonly<Record<string, string>> = {
  "\0": "\ufffd",
  '"': "&#34;",
  "'": "&#39;",
  "&": "&amp;",
  "<": "&lt;",
  ">": "&gt;",
};

function hex(code: number, width: number): string {
  return code.toString(16).padStart(width, "0");
}

function isStrayByte(code: number): boolean {
  return code >= 0xdc80 && code <= 0xdcff;
}

/** Go's `%q`. */
export function goQuote(text: string, quote = '"', asciiOnly = false): string {
  const special = new RegExp(`[\\\\${quote}]|${asciiOnly ? "[^ -~]" : UNPRINTABLE}`, "gu");
  const body = text.replace(special, (character) => {
    const code = character.codePointAt(0) ?? 0;
    const numeric =
      code < 0x80 || isStrayByte(code)
        ? `x${hex(code & 0xff, 2)}`
        : code < 0x10000
          ? `u${hex(code, 4)}`
          : `U${hex(code, 8)}`;
    return `\\${NAMED[character] ?? numeric}`;
  });
  return quote + body + quote;
}

export function escapeHtml(text: string): string {
  return text.replace(/[\0"'&<>]/g, (character) => HTML[character] ?? character);
}

export function escapeJs(text: string): string {
  return text.replace(new RegExp(`[\\\\'"<>&=]|${UNPRINTABLE}`, "gu"), (character) => {
    const code = character.codePointAt(0) ?? 0;
    if (code === 0x7f || isStrayByte(code)) return character;
    return "\\'\"".includes(character) ? `\\${character}` : `\\u${hex(code, 4).toUpperCase()}`;
  });
}

export function escapeQuery(text: string): string {
  const bytes = encodeLossless(text).toString("latin1");
  return bytes.replace(/[^\w.~-]/g, (byte) => (byte === " " ? "+" : `%${hex(byte.charCodeAt(0), 2).toUpperCase()}`));
}
