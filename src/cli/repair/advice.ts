import type { Change } from "../../core/content";
import { type Diagnostic, warning } from "../../core/diagnostic";
import { commandText } from "../../core/findings/phrase";
import { CONFLICT_RULE } from "../../core/text/conflicts";
import { shellWord } from "../../core/text/wording";
import type { Drift } from "../../drift/check";
import { secretAdvice } from "../../drift/redact/secrets";
import type { LeftFile, Repair } from "../../drift/repair/repair";
import type { CheckedWorkTree } from "./work-tree";

/** Where `fix` puts a value from the environment into a file that git would commit. */
export function secretWarnings({ project, dir }: CheckedWorkTree, { revealed, outputs }: Repair): Diagnostic[] {
  const ignored = project.ignoredByGit([...revealed.keys()]);
  const written = new Set(outputs.map(({ path }) => path));
  return [...revealed].flatMap(([path, unknowns]) => {
    const secrets = unknowns.filter(({ kind }) => kind !== "project-dir");
    if (ignored.has(path) || !written.has(path) || (unknowns.length > 0 && secrets.length === 0)) return [];
    const what = secrets.length > 0 ? `the value of ${secrets.map(({ reference }) => reference).join(", ")}` : "values";
    const advice = secretAdvice(
      path,
      secrets.flatMap(({ names }) => names),
      project.isTracked(path),
    );
    const message = `now holds ${what} from your environment, and git does not ignore it`;
    return [
      warning("value-written", { path }, message, dir.repository && `If that is a secret, do not commit it. ${advice}`),
    ];
  });
}

/** Where git does not trust the file system's modes, only the index can change one. */
export function modeWarnings({ dir, project }: CheckedWorkTree, changes: readonly Change[]): Diagnostic[] {
  const isFlipped = ({ path, bytes, executable }: Change): boolean =>
    bytes !== undefined &&
    (project.isTracked(path) ? project.current.outputs.executable(path) === !executable : executable);
  if (changes.length === 0 || dir.repository?.settings().get("core.filemode") !== "false") return [];
  return changes
    .filter(isFlipped)
    .map(({ path, executable }) =>
      warning(
        "file-mode",
        { path },
        "needs another mode, and git ignores file modes here",
        `Run \`git add --chmod=${executable ? "+" : "-"}x ${shellWord(path)}\`.`,
      ),
    );
}

/** Where the disk ignores case, git goes on tracking an output under its old spelling, and CI finds it missing. */
export function caseRenames({ dir, project, drift }: CheckedWorkTree): LeftFile[] {
  const { repository } = dir;
  const untracked = drift.comparison.plan.paths().filter((path) => !project.isTracked(path));
  if (!repository || untracked.length === 0 || repository.settings().get("core.ignorecase") !== "true") return [];
  const tracked = new Map(
    Array.from(repository.index().entries.keys(), (path) => [path.toLowerCase(), dir.inProject(path)]),
  );
  return untracked.flatMap((path) => {
    const old = tracked.get(dir.inRoot(path).toLowerCase());
    if (old === undefined || drift.comparison.plan.has(old)) return [];
    const reason = `Git tracks it as ${old}, and does not see a rename by case on this disk. Run \`git mv -f ${shellWord(old)} ${shellWord(path)}\`.`;
    return [{ path, reason }];
  });
}

/** Left-overs of a change that is already committed. `check` reports them only with a base, so `fix` needs one too. */
export function leftOverWarnings({ drift, project }: CheckedWorkTree): Diagnostic[] {
  return drift.unreported
    .filter(({ drift }) => drift)
    .map(({ path, base }) =>
      warning(
        "left-over",
        { path },
        "still holds what an earlier commit rendered and this one does not",
        `To remove that, run ${commandText("fix", { ...project.call, base })}.`,
      ),
    );
}

/** The check's diagnostics, less the conflict markers in the files that are about to be dealt with. */
export function beforeRepair({ diagnostics, files }: Drift): Diagnostic[] {
  const drifted = new Set(files.map(({ path }) => path));
  return diagnostics.filter(({ rule, path = "" }) => rule !== CONFLICT_RULE || !drifted.has(path));
}
