import { attempt, type Diagnostic, distinct, keepQuiet, warning } from "../core/diagnostic";
import { byBytes } from "../core/paths";
import { hasErrors, type Report } from "../core/report";
import { blockedOutputs } from "./compare/blocked-paths";
import { readCommitted } from "./compare/compare-file";
import type { Survey } from "./compare/compare-project";
import { surveyInDialect } from "./compare/dialect";
import { Strays } from "./compare/extra-files";
import { type Finding, findingOf } from "./finding";
import { Inquiry } from "./history/file-history";
import { investigate, type Questions } from "./history/search";
import type { Project } from "./project";

export interface Verdict extends Report {
  readonly files: readonly Finding[];
  readonly survey: Survey;
}

const CUT_SHORT = warning(
  "shallow-history",
  undefined,
  "this clone is shallow and the history that explains some files could not be had, so causes may be unknown and orphans unseen",
  "Set `fetch-depth: 0` on the checkout, or run `git fetch --unshallow`.",
);

function questionsOf(project: Project, survey: Survey, strays: Strays): Questions {
  const { outputs } = project.current;
  const writtenIn = (path: string) => (claim: string) => project.journal?.claimed(path, claim) ?? false;
  const aboutStrays = (paths: readonly string[]): Inquiry[] =>
    paths.flatMap(
      (path) =>
        attempt(
          keepQuiet,
          () =>
            new Inquiry(path, readCommitted(outputs, path), undefined, {
              baseline: true,
              blocks: true,
              wasWritten: writtenIn(path),
            }),
        ) ?? [],
    );
  const aboutOutputs = (): Inquiry[] =>
    Array.from(survey.notable, ([path, { status, expected }]) => {
      const baseline = status !== "in-sync" && (status !== "formatting" || project.settings.strict);
      return new Inquiry(path, readCommitted(outputs, path), expected, {
        baseline,
        blocks: strays.withBlocks.has(path),
        wasWritten: writtenIn(path),
      });
    });
  return {
    ask: () => [...aboutOutputs(), ...aboutStrays(strays.all)],
    askAbout: (paths) => aboutStrays(strays.among(paths)),
  };
}

/**
 * The whole verdict: render and compare, then ask history about whatever needs explaining. `thorough` asks it in any
 * case, without fetching, which finds the keys that a dropped overlay left in a file with no telling name.
 */
export async function check(project: Project, thorough = false): Promise<Verdict> {
  const survey = await surveyInDialect(project);
  const { checked, blueprint } = survey;
  const diagnostics: Diagnostic[] = distinct(survey.diagnostics);
  if (hasErrors(survey)) return { checked: 0, files: [], diagnostics, survey };

  const strays = new Strays(project, survey);
  const questions = questionsOf(project, survey, strays);
  const asked = questions.ask();
  const needsExplaining = asked.some(({ isOpen }) => isOpen) || project.hasLostFiles(blueprint.controls);
  const { inquiries, wasCutShort } =
    needsExplaining || thorough
      ? await investigate(project, survey, asked, questions, needsExplaining)
      : { inquiries: asked, wasCutShort: false };
  if (wasCutShort) diagnostics.push(CUT_SHORT);

  const files = inquiries.flatMap(
    (inquiry) => findingOf(project, survey, inquiry, strays.unmanaged.has(inquiry.path)) ?? [],
  );
  const blocked = blockedOutputs(project.current.outputs, files);
  if (blocked.length > 0) return { checked: 0, files: [], diagnostics: [...diagnostics, ...blocked], survey };
  return { checked, files: files.sort((a, b) => byBytes(a.path, b.path)), diagnostics, survey };
}
