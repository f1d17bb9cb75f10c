import { formatValue, joinBounded } from "./format";
import { integerOf, isNil, typeName } from "./value";

/** Text, or a directive: flags, an index and a width, a precision with its index, one more index, and the verb. */
const PART = /[^%]+|%([-+# 0]*)(\[[^\]]*\])?(\*|\d+)?(?:(\.)(?!$)(\[[^\]]*\])?(\*|\d+)?)?(\[[^\]]*\])?([^]?)/gu;
const LARGEST_SIZE = 1_000_000;

/** Go's `Sprintf`, which prints its complaints instead of failing. */
export function sprintf(format: string, values: readonly unknown[]): string {
  let next = 0;
  let isReordered = false;
  const text = joinBounded(
    format.matchAll(PART),
    ([whole, written, widthIndex, widthText, dot, precisionIndex, precisionText, verbIndex, verb]) => {
      if (written === undefined) return whole;
      let complaints = "";
      let flags = written;
      let isBadIndex = false;
      const seek = (index: string | undefined, digitsAfter?: string): void => {
        if (index === undefined) return;
        const position = /^\[\d+\]$/.test(index) ? Number(index.slice(1, -1)) : 0;
        isReordered = true;
        if (position >= 1 && position <= values.length) next = position - 1;
        isBadIndex ||= position < 1 || position > values.length || /\d/.test(digitsAfter ?? "");
      };
      const size = (spelled: string | undefined, complaint: string, least: number): number | undefined => {
        const taken = spelled === "*" ? (next < values.length ? integerOf(values[next++]) : undefined) : spelled;
        const isUsable = taken !== undefined && Number(taken) >= least && Number(taken) <= LARGEST_SIZE;
        if (spelled !== undefined && !isUsable) complaints += `%!(${complaint})`;
        return isUsable ? Number(taken) : undefined;
      };
      seek(widthIndex, widthText);
      const width = size(widthText, "BADWIDTH", -LARGEST_SIZE);
      if (width !== undefined && width < 0) flags += "-";
      isBadIndex ||= widthIndex !== undefined && widthText === undefined && dot !== undefined;
      seek(precisionIndex);
      const precision = dot === undefined ? undefined : size(precisionText ?? "0", "BADPREC", 0);
      seek(verbIndex);
      if (!verb) return `${complaints}%!(NOVERB)`;
      if (verb === "%") return `${complaints}%`;
      if (isBadIndex || next >= values.length) return `${complaints}%!${verb}(${isBadIndex ? "BADINDEX" : "MISSING"})`;
      return complaints + formatValue(values[next++], { verb, flags, width: width && Math.abs(width), precision });
    },
  );
  if (isReordered || next >= values.length) return text;
  return `${text}%!(EXTRA ${joinBounded(values.slice(next), (value) => (isNil(value) ? "<nil>" : `${typeName(value)}=${formatValue(value)}`), ", ")})`;
}
