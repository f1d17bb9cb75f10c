import type { Scalar } from "./node";

const inThreeCases = (word: string): string[] => [
  word,
  word.toUpperCase(),
  word.replace(/[a-z]/, (first) => first.toUpperCase()),
];
const WORDS = new Map<string, Scalar>([
  ...["", "~", ...inThreeCases("null")].map((word) => [word, null] as const),
  ...inThreeCases("true").map((word) => [word, true] as const),
  ...inThreeCases("false").map((word) => [word, false] as const),
  ...inThreeCases(".inf").flatMap((word) => [[word, Infinity] as const, [`-${word}`, -Infinity] as const]),
  ...[".nan", ".NaN", ".NAN"].map((word) => [word, NaN] as const),
]);
const OLD_BOOLEANS = new Set(["y", "n", "yes", "no", "on", "off"].flatMap(inThreeCases));

const INTEGER = /^(?:0x[\da-fA-F]+|0o?[0-7]+|0b[01]+|0|[1-9]\d*)$/;
const FLOAT = /^(?:\d+\.\d*|\.\d+)(?:[eE][-+]?\d+)?$/;
const MOMENT =
  /^(?:\d{4}-\d\d?-\d\d?(?:[Tt ]\d\d?:\d\d?:\d\d?(?:\.\d+)?(?:Z|[-+]\d\d:\d\d)?)?|(?:[01]?\d|2[0-3]):[0-5]?\d)$/;

/** What a plain YAML scalar is to Ailloy: `yes`, dates and `1e3` are strings, and `010` is octal. */
export function typeScalar(text: string): Scalar {
  if (WORDS.has(text)) return WORDS.get(text) ?? null;
  if (text.startsWith("_") || text.length > 400) return text;
  const isNegative = text.startsWith("-");
  const digits = text.replace(/^[-+]/, "").replaceAll("_", "");
  if (FLOAT.test(digits)) return Number.isFinite(Number(digits)) ? Number(isNegative ? `-${digits}` : digits) : text;
  if (!INTEGER.test(digits)) return text;
  const size = BigInt(digits.replace(/^0(?=\d)/, "0o"));
  return size > (isNegative ? 2n ** 63n : 2n ** 64n - 1n) ? text : isNegative ? -size : size;
}

/** Whether Ailloy's YAML writer puts a string in quotes. */
export function needsQuotes(text: string): boolean {
  const isReserved =
    ["-", "---", "..."].includes(text) || OLD_BOOLEANS.has(text) || typeScalar(text) !== text || MOMENT.test(text);
  return isReserved || /^(?:[ *&[{}\],!|>%'"@`]|\? )|[ :]$|[#\\\t]|: |- /.test(text);
}
