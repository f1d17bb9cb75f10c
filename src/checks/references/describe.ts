import { attempt, frameOf, ignoreErrors } from "../../core/diagnostic";
import type { Finding } from "../../core/findings/finding";
import { formatOf } from "../../core/formats/parse";
import { UNUSED_SOURCES_RULE } from "../../core/generator";
import { remember } from "../../core/lazy";
import { sha256 } from "../../core/text/hash";
import { lineAt, lineOrigin, type Source, type SourceEdit, startOf } from "../../core/text/origin";
import { filesUnder } from "../../core/tree";
import type { OutputPlan } from "../../drift/plan/output-plan";
import type { Project } from "../../drift/project";
import { likelySecrets, looksLikeSecretName } from "../../drift/redact/likely-secrets";
import { CannotAdopt } from "../../drift/repair/cannot-adopt";
import { changesFor } from "../../drift/repair/source-changes";
import type { OpenProject } from "../../project/open";
import type { FoundReference } from "../../references/outcome";
import { wordsOn } from "./finding";

function isWritable(project: Project, edits: readonly SourceEdit[]): boolean {
  try {
    return changesFor(project, edits).length > 0;
  } catch (thrown) {
    if (thrown instanceof CannotAdopt) return false;
    throw thrown;
  }
}

/** The texts of sources whose generator was not named. A file that repeats them may be its output, and must not be edited. One that cannot be read may say anything. */
function unusedSources({ current: { sources } }: Project, plan: OutputPlan): (string | undefined)[] {
  const textsIn = (folder: string): string[] =>
    filesUnder(sources, folder).map((path) => sources.read(`${folder}/${path}`)?.toString() ?? "");
  return plan.diagnostics.flatMap(({ rule, path = "" }) =>
    rule === UNUSED_SOURCES_RULE ? (attempt(ignoreErrors, () => textsIn(path)) ?? [undefined]) : [],
  );
}

/** Each as a finding, with its line unless that may hold a secret, and with its edits where they can be written. */
export function describe(opened: OpenProject, plan: OutputPlan, found: readonly FoundReference[]): Finding[] {
  if (found.length === 0) return [];
  const [{ dir }, project] = [opened, opened.forDrift()];
  const secrets = new Map<Source, string[]>();
  const writable = new Map<string, boolean>();
  const unused = unusedSources(project, plan);
  // Git is asked once which sources it ignores, and not for each edit.
  project.ignoredByGit(found.flatMap(({ edits }) => edits.map(({ source }) => source.path)));
  return found.map(({ origin, gone, edits, level, ...rest }): Finding => {
    const { source } = origin;
    const { start, end } = lineOrigin(source, lineAt(source, origin.start));
    const holdsSecret = remember(secrets, source, () => likelySecrets(source.path, source.text)).some((secret) =>
      source.text.slice(start, end).includes(secret),
    );
    const own = (path: string): string => (gone.isPath ? dir.inProject(path) : path);
    const isFollowable =
      edits.length > 0 &&
      !plan.isAligned(source.path) &&
      !unused.some((text) => text?.includes(rest.text) ?? true) &&
      remember(writable, source.path, () => isWritable(project, edits));
    const reference = {
      ...rest,
      lineHash: sha256(source.text.slice(start, end).trim()),
      path: source.path,
      line: lineAt(source, origin.start),
      gone: {
        ...gone,
        name: own(gone.name),
        successor: gone.successor && own(gone.successor),
        file: { ...gone.file, path: dir.inProject(gone.file.path) },
      },
      edits: isFollowable ? edits : [],
    };
    const isHidden = holdsSecret || (formatOf(source.path) && looksLikeSecretName(source.text.slice(start, end)));
    return {
      ...startOf(origin),
      ...wordsOn(reference),
      severity: "error",
      level,
      frame: isHidden ? undefined : frameOf(origin),
      fix: isFollowable && !source.lineEnd ? edits.map((edit) => ({ ...startOf(edit), text: edit.text })) : undefined,
    };
  });
}
