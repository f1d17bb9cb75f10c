import { attempt, ignoreErrors } from "../../core/diagnostic";
import { groupBy } from "../../core/lazy";
import type { FileReport } from "../../core/report";
import { splitLines } from "../../core/text/diff";
import type { Tree } from "../../core/tree";
import type { Finding } from "../finding";
import type { OutputPlan } from "../plan/output-plan";
import type { Project } from "../project";

/** Past this many pairs of a removed and a new source, only equal texts count as a rename. */
const MOST_PAIRS = 400;

function textIn(tree: Tree | undefined, path: string): string | undefined {
  return attempt(ignoreErrors, () => tree?.read(path)?.toString());
}

/** As git has it: at least half of their lines are the same. */
function areSimilar(a: string, b: string): boolean {
  const [left, right] = [splitLines(a), splitLines(b)];
  const held = new Set(right);
  return left.filter((line) => held.has(line)).length * 2 >= Math.max(left.length, right.length);
}

/** Marks the files whose main source is new or was renamed, so that all of them read as one cause. */
export function withSourceMoves({ current }: Project, plan: OutputPlan, findings: readonly Finding[]): Finding[] {
  const [added, removed] = [new Map<string, string>(), new Map<string, string>()];
  const sourceOf = ({ path, status, cause, history }: Finding): string | undefined =>
    cause !== "source"
      ? undefined
      : status === "missing"
        ? plan.inputPaths(path)[0]
        : status === "orphan"
          ? history.baseline?.inputs[0]
          : undefined;
  for (const [source, [file]] of groupBy(findings, sourceOf)) {
    if (source === undefined || !file?.history.baseline || file.sources[0]?.path !== source) continue;
    const [then, now] = [textIn(file.history.baseline.sources, source), textIn(current.sources, source)];
    if (then === undefined && now !== undefined) added.set(source, now);
    if (then !== undefined && now === undefined) removed.set(source, then);
  }
  const byText = groupBy(removed.keys(), (path) => removed.get(path));
  const similarTo = (text: string): string[] =>
    added.size * removed.size > MOST_PAIRS
      ? []
      : [...removed].flatMap(([path, old]) => (areSimilar(old, text) ? [path] : []));
  const moves = new Map<string | undefined, FileReport["sourceMove"]>();
  for (const [to, text] of added) {
    const [from, rival] = byText.get(text) ?? similarTo(text);
    const move = { from: rival === undefined && !moves.has(from) ? from : undefined, to };
    for (const path of move.from === undefined ? [to] : [to, move.from]) moves.set(path, move);
  }
  return findings.map((file) => ({ ...file, sourceMove: moves.get(sourceOf(file)) }));
}
