import type { Change } from "../core/content";
import type { FileReport } from "../core/findings/drift";
import { libraries } from "../core/libraries";
import { diffSequences, splitLines } from "../core/text/diff";
import { isBinary } from "../core/text/encoding";
import { fileHeader, headerPath, hunkLines } from "./unified";

const BASE85 = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz!#$%&()*+-;<=>?@^_`{|}~";
const BYTES_PER_LINE = 52;
const NOTHING = Buffer.alloc(0);

/** Git's id for some bytes, or its all-zero id for none. A binary patch applies only with the right ones. */
export type BlobIds = (bytes: Buffer | undefined) => string;

function base85Line(chunk: Buffer): string {
  const padded = Buffer.concat([chunk, Buffer.alloc((4 - (chunk.length % 4)) % 4)]);
  let line = String.fromCharCode(chunk.length <= 26 ? 64 + chunk.length : 70 + chunk.length);
  for (let at = 0; at < padded.length; at += 4) {
    const word = padded.readUInt32BE(at);
    for (let power = 4; power >= 0; power--) line += BASE85.charAt(Math.floor(word / 85 ** power) % 85);
  }
  return `${line}\n`;
}

function binaryBody(before: Buffer | undefined, after: Buffer | undefined, idOf: BlobIds): string {
  const packed = libraries.zlib().deflateSync(after ?? NOTHING);
  const lines = Array.from({ length: Math.ceil(packed.length / BYTES_PER_LINE) }, (_, index) =>
    base85Line(packed.subarray(index * BYTES_PER_LINE, (index + 1) * BYTES_PER_LINE)),
  );
  return `index ${idOf(before)}..${idOf(after)}\nGIT binary patch\nliteral ${after?.length ?? 0}\n${lines.join("")}\n`;
}

function modeLines(before: Change, after: Change): string {
  const [was, is] = [before, after].map(({ executable }) => (executable ? "100755" : "100644"));
  if (!before.bytes) return `new file mode ${is}\n`;
  if (!after.bytes) return `deleted file mode ${was}\n`;
  return was === is ? "" : `old mode ${was}\nnew mode ${is}\n`;
}

function filePatch(path: string, { before, after }: NonNullable<FileReport["patch"]>, idOf: BlobIds): Buffer[] {
  const header = Buffer.from(
    `diff --git ${headerPath(`a/${path}`)} ${headerPath(`b/${path}`)}\n${modeLines(before, after)}`,
  );
  const old = before.bytes ?? NOTHING;
  const fresh = after.bytes ?? NOTHING;
  if (old.equals(fresh)) return [header];
  if (isBinary(old) || isBinary(fresh)) return [header, Buffer.from(binaryBody(before.bytes, after.bytes, idOf))];
  // Latin-1 carries any bytes through unchanged.
  const a = splitLines(old.toString("latin1"));
  const b = splitLines(fresh.toString("latin1"));
  const hunks = hunkLines({ a, b, edits: diffSequences(a, b) }).join("");
  return [
    header,
    Buffer.from(fileHeader(path, before.bytes !== undefined, after.bytes !== undefined)),
    Buffer.from(hunks, "latin1"),
  ];
}

/** The repair, for `git apply`. Git reads the paths from the top of the repository, wherever it is run. */
export function formatPatch(
  files: readonly FileReport[],
  idOf: BlobIds,
  inRepository: (path: string) => string = (path) => path,
): Buffer {
  return Buffer.concat(
    files.flatMap(({ drift, patch }) => (drift && patch ? filePatch(inRepository(patch.after.path), patch, idOf) : [])),
  );
}
