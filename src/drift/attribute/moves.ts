import { attempt, ignoreErrors } from "../../core/diagnostic";
import type { FileReport } from "../../core/findings/drift";
import { groupBy } from "../../core/lazy";
import { folderOf } from "../../core/paths";
import { commonEnds, splitLines } from "../../core/text/diff";
import type { Tree } from "../../core/tree";
import type { DriftedFile } from "../drifted-file";
import type { OutputPlan } from "../plan/output-plan";
import type { Project } from "../project";

/** Past this many pairs of a removed and a new source, only equal texts count as a rename. */
const MOST_PAIRS = 400;

type SourceMove = NonNullable<FileReport["sourceMove"]>;

function textIn(tree: Tree | undefined, path: string): string | undefined {
  return attempt(ignoreErrors, () => tree?.read(path)?.toString());
}

/** As git has it: at least half of their lines are the same. */
function areSimilar(a: string, b: string): boolean {
  const [left, right] = [splitLines(a), splitLines(b)];
  const held = new Set(right);
  return left.filter((line) => held.has(line)).length * 2 >= Math.max(left.length, right.length);
}

function commonFolder(paths: readonly string[]): string {
  return paths.map(folderOf).reduce((a, b) =>
    a
      .split("/")
      .slice(0, commonEnds(a.split("/"), b.split("/"))[0])
      .join("/"),
  );
}

/** Several sources in one new folder, such as a skill's, came together. */
function asOneMove(moves: readonly SourceMove[]): SourceMove | undefined {
  const origins = moves.flatMap(({ from }) => from ?? []);
  const [to, from] = [moves.map((move) => move.to), origins].map((paths) =>
    paths.length > 0 ? commonFolder(paths) : undefined,
  );
  return to && moves.length > 1 && (origins.length === 0 || (from && origins.length === moves.length))
    ? { from, to, isEdited: moves.some(({ isEdited }) => isEdited) }
    : undefined;
}

/** Marks the files whose main source is new or was renamed, so that all of them read as one cause. */
export function withSourceMoves(
  { current }: Project,
  plan: OutputPlan,
  findings: readonly DriftedFile[],
): DriftedFile[] {
  const newFolders = new Map<string, string>();
  const [added, removed] = [new Map<string, string>(), new Map<string, string>()];
  const sourceOf = ({ path, status, cause, history }: DriftedFile): string | undefined =>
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
    const { sources: before } = file.history.baseline;
    for (
      let folder = folderOf(source);
      folder !== "" && attempt(ignoreErrors, () => before.kind(folder) === undefined);
      folder = folderOf(folder)
    )
      newFolders.set(source, folder);
    if (then !== undefined && now === undefined) removed.set(source, then);
  }
  const byText = groupBy(removed.keys(), (path) => removed.get(path));
  const similarTo = (text: string): string[] =>
    added.size * removed.size > MOST_PAIRS
      ? []
      : [...removed].flatMap(([path, old]) => (areSimilar(old, text) ? [path] : []));
  const moves = new Map<string | undefined, SourceMove>();
  for (const [to, text] of added) {
    const [from, rival] = byText.get(text) ?? similarTo(text);
    const move = { from: rival === undefined && !moves.has(from) ? from : undefined, to, isEdited: !byText.has(text) };
    for (const path of move.from === undefined ? [to] : [to, move.from]) moves.set(path, move);
  }
  for (const [folder, together] of groupBy(new Set(moves.values()), ({ to }) => newFolders.get(to))) {
    const move = folder === undefined ? undefined : asOneMove(together);
    if (move)
      for (const { from, to } of together)
        for (const path of from === undefined ? [to] : [from, to]) moves.set(path, move);
  }
  return findings.map((file) => ({ ...file, sourceMove: moves.get(sourceOf(file)) }));
}
