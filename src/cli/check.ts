import { fail, Problem, warning } from "../core/diagnostic";
import { driftOf, hasErrors, type Report, reportOfProblems } from "../core/report";
import { VERSION } from "../core/version";
import { check } from "../drift/check";
import { blobIdsFor } from "../git/objects";
import type { ProjectFolder } from "../project/folder";
import { openProject } from "../project/open";
import { formatJson } from "../report/json";
import { formatMarkdown } from "../report/markdown";
import { formatPatch } from "../report/patch";
import { formatSarif } from "../report/sarif";
import { formatText } from "../report/text";
import { usageError } from "./arguments";
import { EXIT } from "./commands";
import { openFolder, type Session } from "./session";

function baseCommit({ repository }: ProjectFolder, ref: string | undefined): string | undefined {
  if (ref === undefined) return undefined;
  const remedy = repository
    ? "Name a branch, tag or commit that this clone has, or fetch it first."
    : "It needs a git repository.";
  return repository?.commitOf(ref) ?? fail("usage", undefined, `--base ${ref} is no commit here`, remedy);
}

function printPatch({ terminal }: Session, report: Report, dir: ProjectFolder | undefined): void {
  const leftOut = driftOf(report).filter(({ patch }) => !patch);
  const warnings = leftOut.map(({ path, notes }) =>
    warning("not-in-patch", { path }, "is left out of the patch", notes[0]),
  );
  terminal.diagnostics([...report.diagnostics, ...warnings]);
  if (dir) terminal.result(formatPatch(report.files, blobIdsFor(dir.repository?.head()), (path) => dir.inRoot(path)));
}

/** The formats that hold the diagnostics too, so that an invalid project still gives a whole document. */
export const DOCUMENTS: Readonly<Record<string, (report: Report) => string>> = {
  json: (report) => `${formatJson(report, { indent: 2 })}\n`,
  sarif: (report) => `${formatSarif(report, VERSION)}\n`,
  markdown: (report) => formatMarkdown(report),
};

export function reportOfThrown(thrown: unknown): Report {
  if (!(thrown instanceof Problem)) throw thrown;
  return reportOfProblems(thrown.diagnostics);
}

export async function runCheck(session: Session): Promise<number> {
  const { call, terminal } = session;
  if (call.has("committed") && call.has("staged")) usageError("--committed and --staged exclude each other");
  let dir: ProjectFolder | undefined;
  const verdict = async (): Promise<Report> => {
    dir = openFolder(session);
    const target = call.has("committed") ? "committed" : call.has("staged") ? "staged" : "work-tree";
    const base = baseCommit(dir, call.value("base"));
    const head = call.has("base") ? dir.repository?.head() : undefined;
    const changed = base && head ? dir.repository?.changedBetween(base, head) : undefined;
    const options = {
      target,
      allowEnv: call.allowEnv,
      strict: call.has("strict"),
      base,
      changed,
    } as const;
    const { checked, files, diagnostics } = await check(openProject(dir, options));
    const folder = dir.path === session.cwd ? undefined : call.operand;
    return { checked, diagnostics, files: files.map((file) => ({ ...file, folder })) };
  };
  const report = await verdict().catch(reportOfThrown);

  const document = DOCUMENTS[call.format];
  if (document) terminal.result(document(report));
  else if (call.format === "patch") printPatch(session, report, dir);
  else {
    terminal.diagnostics(report.diagnostics);
    terminal.result(formatText(report, terminal.paint));
  }
  return hasErrors(report) ? EXIT.invalid : driftOf(report).length > 0 ? EXIT.drift : EXIT.ok;
}
