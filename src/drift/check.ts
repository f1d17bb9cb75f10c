import { attempt, type Diagnostic, distinct, ignoreErrors, warning } from "../core/diagnostic";
import { byBytes } from "../core/paths";
import { hasErrors, type Report } from "../core/report";
import { blockedPaths } from "./compare/blocked-paths";
import { readCommitted } from "./compare/compare-file";
import type { ProjectComparison } from "./compare/compare-project";
import { compareInDialect } from "./compare/dialect";
import { ExtraFiles } from "./compare/extra-files";
import { describeFile, type Finding } from "./finding";
import { FileHistory } from "./history/file-history";
import { type Questions, searchHistory } from "./history/search";
import type { Project } from "./project";

export interface Verdict extends Report {
  readonly files: readonly Finding[];
  readonly comparison: ProjectComparison;
}

const CUT_SHORT = warning(
  "shallow-history",
  undefined,
  "this clone is shallow and the history that explains some files could not be had, so causes may be unknown and orphans unseen",
  "Set `fetch-depth: 0` on the checkout, or run `git fetch --unshallow`.",
);

function questionsOf(project: Project, comparison: ProjectComparison, extra: ExtraFiles): Questions {
  const { outputs } = project.current;
  const writtenIn = (path: string) => (claim: string) => project.writeLog?.claimed(path, claim) ?? false;
  const aboutStrays = (paths: readonly string[]): FileHistory[] =>
    paths.flatMap(
      (path) =>
        attempt(
          ignoreErrors,
          () =>
            new FileHistory(path, readCommitted(outputs, path), undefined, {
              baseline: true,
              blocks: true,
              wasWritten: writtenIn(path),
            }),
        ) ?? [],
    );
  const aboutOutputs = (): FileHistory[] =>
    Array.from(comparison.notable, ([path, { status, expected }]) => {
      const baseline = status !== "in-sync" && (status !== "formatting" || project.settings.strict);
      return new FileHistory(path, readCommitted(outputs, path), expected, {
        baseline,
        blocks: extra.withBlocks.has(path),
        wasWritten: writtenIn(path),
      });
    });
  return {
    ask: () => [...aboutOutputs(), ...aboutStrays(extra.all)],
    askAbout: (paths) => aboutStrays(extra.among(paths)),
  };
}

/**
 * The whole verdict: render and compare, then ask history about whatever needs explaining. `thorough` asks it in any
 * case, without fetching, which finds the keys that a dropped overlay left in a file with no telling name.
 */
export async function check(project: Project, thorough = false): Promise<Verdict> {
  const comparison = await compareInDialect(project);
  const { checked, plan } = comparison;
  const diagnostics: Diagnostic[] = distinct(comparison.diagnostics);
  if (hasErrors(comparison)) return { checked: 0, files: [], diagnostics, comparison };

  const extra = new ExtraFiles(project, comparison);
  const questions = questionsOf(project, comparison, extra);
  const asked = questions.ask();
  const needsExplaining = asked.some(({ isOpen }) => isOpen) || project.hasLostFiles(plan.configPaths);
  const { inquiries, wasCutShort } =
    needsExplaining || thorough
      ? await searchHistory(project, comparison, asked, questions, needsExplaining)
      : { inquiries: asked, wasCutShort: false };
  if (wasCutShort) diagnostics.push(CUT_SHORT);

  const files = inquiries.flatMap(
    (inquiry) => describeFile(project, comparison, inquiry, extra.unmanaged.has(inquiry.path)) ?? [],
  );
  const blocked = blockedPaths(project.current.outputs, files);
  if (blocked.length > 0) return { checked: 0, files: [], diagnostics: [...diagnostics, ...blocked], comparison };
  return { checked, files: files.sort((a, b) => byBytes(a.path, b.path)), diagnostics, comparison };
}
