import { groupBy } from "../../core/lazy";
import { decodeUtf16 } from "../../core/text/encoding";

const IS_WORD = Uint8Array.from({ length: 256 }, (_, byte) => Number(/\w/.test(String.fromCharCode(byte))));
const SAMPLE = 4;

const slotOf = (sample: number): number => Math.imul(sample, 0x9e3779b1) >>> 16;

function hashOf(bytes: Buffer, start = 0, end = bytes.length): number {
  let hash = 0;
  for (let at = start; at < end; at++) hash = (Math.imul(hash, 31) + (bytes[at] ?? 0)) | 0;
  return hash & 0x3fffffff;
}

/** Four bytes of a word from an even offset and from an odd one, at its first hump or underscore, where it is least like others. */
function samplesOf(word: string): number[] {
  const at = Math.max(0, Math.min(word.length - SAMPLE - 1, word.search(/[a-z\d][A-Z]|_/) - 1));
  const bytes = Buffer.from(`${word}\0`);
  const [first, second] = [bytes.readInt32LE(at), bytes.readInt32LE(at + 1)];
  // The second may reach one byte past the word.
  return word.length > SAMPLE ? [first, second] : [first, ...Array.from(IS_WORD, (_, next) => second | (next << 24))];
}

/**
 * Finds any number of whole words in one pass over a file. It looks at four bytes from every other offset, and reads a word
 * only where they fit. A search for each word, or one regular expression, is many times slower.
 */
export class WordSet {
  private readonly byHash: ReadonlyMap<number, readonly string[]>;
  private readonly marks = new Uint8Array(1 << 16);

  /** Each is made of ASCII letters, digits and underscores. */
  constructor(words: Iterable<string>) {
    const all = [...words];
    this.byHash = groupBy(all, (word) => hashOf(Buffer.from(word)));
    if (all.some((word) => word.length < SAMPLE)) this.marks.fill(1);
    else for (const sample of all.flatMap(samplesOf)) this.marks[slotOf(sample)] = 1;
  }

  in(content: Buffer): Set<string> {
    const wide = decodeUtf16(content);
    const bytes = wide === undefined ? content : Buffer.from(wide);
    const [{ marks }, found] = [this, new Set<string>()];
    const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    let at = 0;
    for (const last = bytes.length - SAMPLE; at <= last; at += 2)
      if (marks[slotOf(view.getInt32(at, true))] === 1) at = (this.note(bytes, at, found) - 1) & ~1;
    while (at < bytes.length) at = this.note(bytes, at, found);
    return found;
  }

  /** Looks up the word at an offset, or just after it. Gives an offset past what it has read. */
  private note(bytes: Buffer, at: number, found: Set<string>): number {
    let start = IS_WORD[bytes[at] ?? 0] === 1 ? at : at + 1;
    let end = start;
    while (end < bytes.length && IS_WORD[bytes[end] ?? 0] === 1) end++;
    while (start > 0 && IS_WORD[bytes[start - 1] ?? 0] === 1) start--;
    const words = this.byHash.get(hashOf(bytes, start, end));
    if (words !== undefined)
      for (const word of words) if (!found.has(word) && word === bytes.toString("latin1", start, end)) found.add(word);
    return end;
  }
}
