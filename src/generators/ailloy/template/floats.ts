/** A number's decimal digits without trailing zeros; the point lies after `point` of them. */
interface Decimal {
  readonly digits: string;
  readonly point: number;
}

function parts(value: number): { mantissa: bigint; exponent: number } {
  const redacted = new DataView(new ArrayBuffer(8));
  redacted.setFloat64(0, value);
  const bits = redacted.getBigUint64(0) & (2n ** 52n - 1n);
  const biased = Number(redacted.getBigUint64(0) >> 52n) & 0x7ff;
  return biased === 0 ? { mantissa: bits, exponent: -1074 } : { mantissa: bits | (2n ** 52n), exponent: biased - 1075 };
}

function decimal(digits: string, point: number): Decimal {
  const trimmed = digits.replace(/0+$/, "");
  return { digits: trimmed, point: trimmed === "" ? 1 : point };
}

function shortest(value: number): Decimal {
  const [digits = "", exponent] = value.toExponential().split("e");
  return decimal(digits.replace(".", ""), Number(exponent) + 1);
}

/** Every digit, since JavaScript's own rounding sends ties away from zero. */
function exact(value: number): Decimal {
  const { mantissa, exponent } = parts(value);
  const digits = String(exponent >= 0 ? mantissa << BigInt(exponent) : mantissa * 5n ** BigInt(-exponent));
  return decimal(digits, digits.length + Math.min(0, exponent));
}

/** To `count` digits, with ties to even. */
function rounded({ digits, point }: Decimal, count: number): Decimal {
  if (count >= digits.length) return { digits, point };
  if (count < 0) return decimal("", 0);
  const kept = BigInt(digits.slice(0, count) || "0");
  const rest = digits.slice(count);
  const result = rest > "5" || (rest === "5" && kept % 2n === 1n) ? kept + 1n : kept;
  return decimal(String(result), point + String(result).length - count);
}

function exponentText(letter: string, exponent: number, width = 2): string {
  return `${letter}${exponent < 0 ? "-" : "+"}${String(Math.abs(exponent)).padStart(width, "0")}`;
}

function scientific({ digits, point }: Decimal, places: number): string {
  const all = digits.padEnd(places + 1, "0");
  return `${all.charAt(0)}${places > 0 ? "." : ""}${all.slice(1)}${exponentText("e", point - 1)}`;
}

function fixed({ digits, point }: Decimal, places: number): string {
  const whole = point > 0 ? digits.slice(0, point).padEnd(point, "0") : "0";
  const fraction = ("0".repeat(Math.max(0, -point)) + digits.slice(Math.max(0, point)))
    .padEnd(places, "0")
    .slice(0, places);
  return places > 0 ? `${whole}.${fraction}` : whole;
}

function general(value: number, precision: number | undefined, keepsZeros: boolean): string {
  const number = precision === undefined ? shortest(value) : rounded(exact(value), precision || 1);
  const count = Math.max(number.digits.length, keepsZeros ? (precision ?? 6) : 1);
  const isFar = number.point - 1 < -4 || number.point - 1 >= (precision === undefined ? 6 : precision || 1);
  return isFar ? scientific(number, count - 1) : fixed(number, Math.max(0, count - number.point));
}

function hexadecimal(value: number, precision: number | undefined): string {
  let { mantissa, exponent } = parts(value);
  for (; mantissa !== 0n && mantissa < 2n ** 52n; exponent--) mantissa <<= 1n;
  if (precision !== undefined && precision < 13) {
    const unit = 1n << BigInt(52 - 4 * precision);
    const kept = mantissa / unit;
    const rest = mantissa % unit;
    mantissa = (2n * rest > unit || (2n * rest === unit && kept % 2n === 1n) ? kept + 1n : kept) * unit;
    if (mantissa >= 2n ** 53n) [mantissa, exponent] = [mantissa >> 1n, exponent + 1];
  }
  const digits = mantissa.toString(16).padStart(14, "0");
  const fraction =
    precision === undefined
      ? digits.slice(1).replace(/0+$/, "")
      : digits.slice(1).padEnd(precision, "0").slice(0, precision);
  return `0x${digits.charAt(0)}${fraction === "" ? "" : "."}${fraction}${exponentText("p", value === 0 ? 0 : exponent + 52)}`;
}

/** A finite number without its sign, as Go's `strconv.FormatFloat` writes it. `sharp` is the `#` flag. */
export function formatMagnitude(value: number, verb: string, precision: number | undefined, sharp: boolean): string {
  const places = precision ?? 6;
  const forms: Readonly<Record<string, () => string>> = {
    e: () => scientific(rounded(exact(value), places + 1), places),
    f: () => fixed(rounded(exact(value), exact(value).point + places), places),
    g: () => general(value, precision, sharp),
    x: () => hexadecimal(value, precision),
    b: () => String(parts(value).mantissa) + exponentText("p", parts(value).exponent, 1),
  };
  const text = forms[verb.toLowerCase()]?.() ?? "";
  const pointed = sharp && verb !== "b" && !text.includes(".") ? text.replace(/(?=[ep])|$/, ".") : text;
  return "EGX".includes(verb) ? pointed.toUpperCase() : pointed;
}
