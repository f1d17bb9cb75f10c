import { decodeLossless, encodeLossless } from "../../../core/text/encoding";
import type { Token } from "./lexer";
import { TemplateError } from "./syntax";
import { Complex, Small } from "./value";

const SIMPLE_ESCAPES: Readonly<Record<string, string>> = {
  a: "\x07",
  b: "\b",
  f: "\f",
  n: "\n",
  r: "\r",
  t: "\t",
  v: "\v",
  "\\": "\\",
};
const ESCAPE = /\\(x[\da-fA-F]{2}|[0-3][0-7]{2}|u[\da-fA-F]{4}|U[\da-fA-F]{8}|[^])/g;
const INTEGER = /^(?:0[xX](?:_?[\da-fA-F])+|0[oO]?(?:_?[0-7])+|0[bB](?:_?[01])+|0|[1-9](?:_?\d)*)$/;
const DECIMAL = /^(?:\d(?:_?\d)*(?:\.(?:\d(?:_?\d)*)?)?|\.\d(?:_?\d)*)(?:[eE][-+]?\d+)?$/;
const HEX_FLOAT = /^0[xX]([\da-fA-F]*)\.?([\da-fA-F]*)[pP]([-+]?\d+)$/;

/** In a string, `\x` and octal escapes are bytes; in a character constant they are code points. */
function unescape(token: Token): string {
  const quote = token.text.charAt(0);
  return token.text.slice(1, -1).replace(ESCAPE, (whole, body: string) => {
    const code = body.length === 1 ? -1 : /^\d/.test(body) ? parseInt(body, 8) : parseInt(body.slice(1), 16);
    if (code >= 0x80 && quote === '"' && !/^u/i.test(body)) return String.fromCharCode(0xdc00 + code);
    if (code >= 0 && code <= 0x10ffff && (code < 0xd800 || code > 0xdfff)) return String.fromCodePoint(code);
    const simple = body === quote ? quote : Object.hasOwn(SIMPLE_ESCAPES, body) ? SIMPLE_ESCAPES[body] : undefined;
    if (simple === undefined)
      throw new TemplateError(`invalid escape ${whole}`, token, "Double the backslash, or use a `raw string`.");
    return simple;
  });
}

export function stringOf(token: Token): string {
  return token.text.startsWith("`")
    ? token.text.slice(1, -1).replaceAll("\r", "")
    : decodeLossless(encodeLossless(unescape(token)));
}

export function characterOf(token: Token): Small {
  const [character, more] = unescape(token);
  if (character === undefined || more !== undefined)
    throw new TemplateError("malformed character constant", token, "Use double quotes for text.");
  return new Small(BigInt(character.codePointAt(0) ?? 0));
}

function floatOf(text: string): number {
  const sign = text.startsWith("-") ? -1 : 1;
  const digits = text.replace(/^[-+]/, "");
  const [, whole, fraction = "", exponent] = HEX_FLOAT.exec(digits) ?? [];
  if (whole !== undefined) return sign * parseInt(whole + fraction, 16) * 2 ** (Number(exponent) - 4 * fraction.length);
  return DECIMAL.test(digits) ? sign * Number(digits.replaceAll("_", "")) : NaN;
}

export function numberOf(token: Token): Small | number | Complex {
  const { text } = token;
  const digits = text.replace(/^[-+]/, "");
  const finite = (value: number): number => {
    if (!Number.isFinite(value)) throw new TemplateError(`illegal number ${text.slice(0, 40)}`, token);
    return value;
  };
  if (text.length > 400) finite(NaN);
  if (text.endsWith("i")) {
    const [, real = "0", imaginary = ""] = /^(?:(.*[^eEpP])(?=[-+]))?(.*)i$/.exec(text) ?? [];
    return new Complex(finite(floatOf(real)), finite(floatOf(imaginary)));
  }
  if (!INTEGER.test(digits)) return finite(/[.eEpP]/.test(digits) ? floatOf(text) : NaN);
  const value = BigInt(digits.replaceAll("_", "").replace(/^0(?=\d)/, "0o")) * (text.startsWith("-") ? -1n : 1n);
  if (BigInt.asIntN(64, value) !== value) throw new TemplateError(`${text} overflows int`, token);
  return new Small(value);
}
