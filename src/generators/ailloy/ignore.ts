import { nameOf } from "../../core/paths";
import type { Mold } from "./manifest";
import { textField } from "./yaml/documents";

type Step = "*" | ((character: string) => boolean);

const STEP = /\*+|\?|\[(\^?)((?:(?:\\[^]|[^\\\]-])(?:-(?:\\[^]|[^\\\]-]))?)+)\]|\\?([^[\\])|\\([[\\])/uy;
const RANGE = /\\?([^])(?:-\\?([^]))?/gu;

/** The steps of a Go `path.Match` pattern. A malformed one matches nothing. */
function stepsOf(pattern: string): Step[] | undefined {
  const steps: Step[] = [];
  for (STEP.lastIndex = 0; STEP.lastIndex < pattern.length;) {
    const match = STEP.exec(pattern);
    if (!match) return undefined;
    const [whole, negated, members, plain, escaped] = match;
    const ranges = Array.from(
      members?.matchAll(RANGE) ?? [],
      ([, low = "", high = low]) => [low.codePointAt(0) ?? 0, high.codePointAt(0) ?? 0] as const,
    );
    const isMember = (character: string): boolean =>
      ranges.some(([low, high]) => low <= (character.codePointAt(0) ?? 0) && (character.codePointAt(0) ?? 0) <= high);
    if (whole.startsWith("*")) steps.push("*");
    else if (members !== undefined) steps.push((character) => isMember(character) !== (negated === "^"));
    else steps.push((character) => (whole === "?" ? character !== "/" : character === (plain ?? escaped)));
  }
  return steps;
}

/** Follows all ways at once, so that no pattern can take exponential time. */
function matches(steps: readonly Step[], path: string): boolean {
  const withSkips = (states: number[]): Set<number> =>
    new Set(states.flatMap((state) => (steps[state] === "*" ? [state, state + 1] : [state])));
  let states = withSkips([0]);
  for (const character of path) {
    const advance = (state: number): number[] => {
      const step = steps[state];
      return step === "*" ? (character === "/" ? [] : [state]) : step?.(character) ? [state + 1] : [];
    };
    states = withSkips([...states].flatMap(advance));
  }
  return states.has(steps.length);
}

/** `.ailloyignore` and the `ignore` list. These are not gitignore patterns. */
export function ignoreOf({ tree, fields }: Mold): (source: string) => boolean {
  const lines = (tree.read(".ailloyignore")?.toString() ?? "").split("\n").map((line) => line.trim());
  const list = fields.optional("ignore", "list") ?? [];
  const items = fields.nested({ ...list }, "ignore", () => fields.placeOf("ignore"));
  const patterns = [
    ...lines.filter((line) => line !== "" && !line.startsWith("#")),
    ...list.flatMap((_, index) => textField(items, String(index)) ?? []),
  ];
  const tests = patterns.map((pattern) => {
    const folder = /^(.*)\/(?:\*\*)?$/s.exec(pattern)?.[1];
    const steps = folder === undefined ? stepsOf(pattern) : undefined;
    return (source: string): boolean =>
      folder === undefined
        ? steps !== undefined && (matches(steps, source) || matches(steps, nameOf(source)))
        : source === folder || source.startsWith(`${folder}/`);
  });
  return (source) => tests.some((test) => test(source));
}
