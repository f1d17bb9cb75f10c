import { attempt, hasErrors, ignoreErrors } from "../core/diagnostic";
import { formatOf } from "../core/formats/parse";
import { type Hint, referencesOf } from "../core/report";
import { isBinary } from "../core/text/encoding";
import { evidentSecrets } from "../drift/redact/likely-secrets";
import { type HintedPage, hintsOn } from "../references/hints";
import { type ChangedText, isEvidence } from "../references/hints/evidence";
import { agentFilesOf } from "./references/agent-files";
import { relocate } from "./relocate";
import type { CheckedProject } from "./report";

/** A larger change or file says nothing in particular. */
const MOST_FILES = 2000;
const LONGEST_FILE = 300_000;

function textOf(read: () => Buffer | undefined): string {
  const bytes = attempt(ignoreErrors, read);
  return bytes && bytes.length <= LONGEST_FILE && !isBinary(bytes) ? bytes.toString() : "";
}

/** Lines of a project's agent files that its change, since the base or else since `HEAD`, may have made untrue. */
export async function hintsFor({ project, drift, results }: CheckedProject): Promise<Hint[]> {
  const { dir, files, change, call } = project;
  const { repository } = dir;
  const start = (await change.start()) ?? change.history()?.head;
  if (!repository || start === undefined || hasErrors(drift)) return [];
  const changed = new Map(change.editsSince(start, () => true).map((each) => [each.path, each]));
  const untracked = files.target === "work-tree" ? files.all().filter((path) => !files.stores.tracked.has(path)) : [];
  const paths = [...new Set([...changed.keys(), ...untracked])].filter(isEvidence).slice(0, MOST_FILES);
  if (!paths.some((path) => changed.has(path))) return [];

  const tree = dir.topTree(files.stores.outputs);
  const oldIds = (path: string): string[] =>
    changed.get(path)?.oldMode.startsWith("100") ? [changed.get(path)?.oldId ?? ""] : [];
  const earlier = (path: string): string =>
    oldIds(path)
      .map((id) => textOf(() => repository.blobs.read(id, path)))
      .join("");
  repository.blobs.expect(() => paths.flatMap(oldIds));
  tree.expect(() => paths);
  const changes = paths.map((path): ChangedText => ({
    path,
    before: earlier(path),
    after: textOf(() => tree.read(path)),
    isRemoved: changed.get(path)?.status === "D",
  }));

  const found = referencesOf({ findings: [...results.values()].flatMap(({ findings }) => findings) });
  const reported = new Set(found.map(({ path, line }) => `${path} ${line}`));
  const pages = new Map<string, HintedPage>();
  for (const { path: file, read } of agentFilesOf(project, drift.comparison.plan, ignoreErrors))
    for (const { origin } of formatOf(file) ? [] : read().flatMap((text) => text.pieces)) {
      // Settings may hold a secret, and the words of a hint are shown.
      if (!origin || origin.source.pin || formatOf(origin.source.path) || pages.has(origin.source.path)) continue;
      const { source } = origin;
      const own = dir.inRoot(source.path);
      const old = changed.has(own) || !files.stores.tracked.has(own) ? new Set(earlier(own).split(/\r?\n/)) : undefined;
      const isSettled = (line: number, text: string): boolean =>
        reported.has(`${source.path} ${line}`) ||
        old?.has(text.replace(/\r$/, "")) === false ||
        evidentSecrets(text).length > 0;
      pages.set(source.path, { file, source, isSettled });
    }
  return hintsOn([...pages.values()], changes).map((hint) => relocate(call, hint));
}
