import { type Content, textOf } from "../../core/content";
import { attempt, type Complain, type Diagnostic, error, isError, keepQuiet, warning } from "../../core/diagnostic";
import type { DialectName } from "../../core/dialect";
import { groupBy } from "../../core/lazy";
import { enforce, LIMITS } from "../../core/limits";
import { decodeUtf16 } from "../../core/text/encoding";
import { anyUnknowns, unknownOf } from "../../core/text/placeholders";
import type { Blueprint } from "../plan/output-plan";
import type { Project } from "../project";
import { KeptValues } from "../redact/committed-values";
import { judge, type Judgement, readCommitted } from "./compare-file";
import { hasUnknowns } from "./equivalence";
import { ignoreMatcher } from "./exclusions";

export type Compared = Extract<Judgement, { expected: Content }>;

/** Every output of the current revision against the committed files, without any history. */
export interface Survey {
  readonly dialect: DialectName;
  readonly blueprint: Blueprint;
  readonly diagnostics: readonly Diagnostic[];
  readonly checked: number;
  /** The outputs that are not in sync, and the merged ones that hold more than we render. */
  readonly notable: ReadonlyMap<string, Compared>;
  /** Untracked git-ignored outputs that are stale or cannot be compared. They are no drift, but `fix` writes them. */
  readonly unchecked: ReadonlyMap<string, Judgement>;
  /** Planned paths that turned out to get no content. */
  readonly unrendered: ReadonlySet<string>;
  /** The renders that the project asked to keep. */
  readonly kept: ReadonlyMap<string, Content>;
  /** Where each linked output leads. */
  readonly links: ReadonlyMap<string, string>;
  /** The committed values of unknowns, each with its token. */
  readonly secrets: ReadonlyMap<string, string>;
}

const PROGRESS_STEP = 500;
const LARGE_OUTPUT = 128 * 1024;

/** An output that is left alone must still render, but whatever is wrong with the file itself is not our business. */
function validateOnly(blueprint: Blueprint, path: string, project: Project, complain: Complain): void {
  const fresh = blueprint.render(path, undefined, "exact");
  const committed = fresh.failed ? attempt(keepQuiet, () => readCommitted(project.current.outputs, path)) : undefined;
  const { diagnostics } = committed ? blueprint.render(path, committed, "exact") : fresh;
  diagnostics.filter((found) => found.path !== path).forEach(complain);
}

function checkLinks(
  blueprint: Blueprint,
  links: ReadonlyMap<string, string>,
  isCompared: (path: string) => boolean,
  complain: Complain,
): void {
  const bytesOf = (path: string): Buffer | undefined => blueprint.render(path, undefined, "exact").content?.bytes();
  for (const [target, linked] of groupBy(links.keys(), (path) => links.get(path) ?? path)) {
    const [first = target, ...others] = blueprint.has(target) && isCompared(target) ? [target, ...linked] : linked;
    const reference = others.length > 0 ? bytesOf(first) : undefined;
    for (const path of others.filter((other) => reference && bytesOf(other)?.equals(reference) === false)) {
      const message = `is a link to the same file as ${first}, but the two are rendered differently`;
      complain(
        error("linked-outputs", { path }, message, "Remove the link, or list it under `ignore` in agloom-drift.yml."),
      );
    }
  }
}

function noteSecrets(
  project: Project,
  path: string,
  expected: Content,
  secrets: Map<string, string>,
  complain: Complain,
): void {
  const committed = textOf(readCommitted(project.current.outputs, path));
  for (const [value, token] of new KeptValues(path, committed, [textOf(expected)]).seen) {
    const unknown = unknownOf(token);
    if (unknown?.kind !== "project-dir") secrets.set(value, token);
    if (unknown?.kind !== "sensitive" || !project.isTracked(path)) continue;
    const message = `is tracked by git and holds the value of the sensitive variable ${unknown.reference}`;
    complain(
      warning("sensitive-committed", { path }, message, "Replace the secret, then untrack and git-ignore this file."),
    );
  }
}

export function survey(project: Project, blueprint: Blueprint, dialect: DialectName): Survey {
  const diagnostics = [...blueprint.diagnostics];
  const complain: Complain = (found) => void diagnostics.push(found);
  const { outputs } = project.current;
  const isIgnored = ignoreMatcher(project.settings);
  const paths = attempt(complain, () => blueprint.vettedPaths(complain)) ?? [];
  const gitIgnored = project.ignoredByGit(paths);
  const notable = new Map<string, Compared>();
  const unchecked = new Map<string, Judgement>();
  const links = new Map<string, string>();
  const secrets = new Map<string, string>();
  const unrendered = new Set<string>();
  const kept = new Map<string, Content>();
  let checked = 0;
  let heldBytes = 0;

  const visit = (path: string): void => {
    const { path: target, linked } = outputs.resolve(path);
    const isCompared = !gitIgnored.has(path);
    const judgement = judge(blueprint, path, outputs, isCompared ? complain : keepQuiet);
    if (linked) links.set(path, target);
    if ("expected" in judgement && project.keeps?.(path)) kept.set(path, judgement.expected);
    if (judgement.status === "unrendered") unrendered.add(path);
    else if (judgement.status === "uncompared" || (!isCompared && judgement.status !== "in-sync"))
      unchecked.set(path, judgement);
    if (!isCompared) validateOnly(blueprint, path, project, complain);
    if (!isCompared || !("expected" in judgement)) return;
    checked++;
    if (judgement.status !== "in-sync" || judgement.extended) notable.set(path, judgement);
    const size = notable.has(path) && !judgement.expected.executable ? judgement.expected.bytes().length : 0;
    if (size > LARGE_OUTPUT) enforce("driftSize", (heldBytes += size), () => ({ path }));
    if (judgement.status !== "missing" && anyUnknowns() && hasUnknowns(judgement.expected))
      noteSecrets(project, path, judgement.expected, secrets, complain);
    if (judgement.status === "changed" && decodeUtf16(outputs.read(path) ?? Buffer.alloc(0)) !== undefined) {
      complain(
        warning(
          "encoding",
          { path },
          "is saved as UTF-16, which agent tools do not read",
          "Save it as UTF-8, or regenerate it.",
        ),
      );
    }
  };
  blueprint.expect(paths);
  outputs.expect(() => paths);
  paths.forEach((path, index) => {
    if (index % PROGRESS_STEP === PROGRESS_STEP - 1) project.progress(`Comparing file ${index + 1} of ${paths.length}`);
    if (heldBytes > LIMITS.driftSize.most) return;
    if (isIgnored(path)) validateOnly(blueprint, path, project, complain);
    else attempt(complain, () => visit(path));
  });
  checkLinks(blueprint, links, (path) => !isIgnored(path), complain);
  if (checked === 0 && !diagnostics.some(isError)) {
    const why = paths.length === 0 ? "the sources render no file" : "every output is ignored or cannot be compared";
    const remedy = "Commit the generated files to have them checked.";
    complain(
      warning("nothing-compared", undefined, `nothing to compare: ${why}, so this only validates the sources`, remedy),
    );
  }
  return { dialect, blueprint, diagnostics, checked, notable, unchecked, unrendered, kept, links, secrets };
}
