import { type Diagnostic, ignoreErrors, warning } from "../../core/diagnostic";
import { dialectsOf, type Generator } from "../../core/generator";
import { LEVELS, type Settings, SETTINGS_FILE } from "../../core/settings";
import { listed } from "../../core/text/wording";
import type { Revision } from "../../drift/project";
import type { OpenProject } from "../../project/open";
import { LINT_LEVELS, readSettings } from "../../project/settings";

/** The ways in which `now` checks less than `before`. */
function loosenings(before: Settings, now: Settings, generators: readonly Generator[]): string[] {
  const ignored = now.ignore.filter((pattern) => !before.ignore.includes(pattern));
  const exempt = now.ignoreReferences.filter((pattern) => !before.ignoreReferences.includes(pattern));
  const dropped = before.agentFiles.filter((pattern) => !now.agentFiles.includes(pattern));
  const lowered = [...new Set([...now.lint.keys(), ...before.lint.keys()])].filter((rule) => {
    const was = before.lint.get(rule);
    const is = now.lint.get(rule);
    return is === undefined ? was === "error" : LINT_LEVELS.indexOf(is) < LINT_LEVELS.indexOf(was ?? "error");
  });
  const rankOf = ({ references, referenceKinds }: Settings, kind: string): number =>
    // Naming a kind at `error` also raises its less certain findings.
    referenceKinds.get(kind) === "error" ? LEVELS.length : LEVELS.indexOf(referenceKinds.get(kind) ?? references);
  const kinds = [...new Set([...now.referenceKinds.keys(), ...before.referenceKinds.keys()])].filter(
    (kind) => rankOf(now, kind) < rankOf(before, kind),
  );
  return [
    kinds.length > 0 && `it lowers the kind of reference ${listed(kinds)}`,
    ignored.length > 0 && `it ignores ${listed(ignored.map((pattern) => `"${pattern}"`))}`,
    LEVELS.indexOf(now.references) < LEVELS.indexOf(before.references) && `it lowers references to ${now.references}`,
    exempt.length > 0 && `it ignores references to ${listed(exempt.map((pattern) => `"${pattern}"`))}`,
    dropped.length > 0 && `it drops ${listed(dropped.map((pattern) => `"${pattern}"`))} from agent-files`,
    before.strict && !now.strict && "it turns strict off",
    ...generators.flatMap(({ id, settings }) => settings.loosenings(before.options.get(id), now.options.get(id))),
    lowered.length > 0 && `it may lower the lint rule ${listed(lowered)}`,

    now.dialect !== undefined &&
      (before.dialect ?? dialectsOf(generators)[0]?.id) !== now.dialect &&
      `it sets the dialect to ${now.dialect}`,
  ].filter((each) => typeof each === "string");
}

/** A pull request can switch off its own check by editing the settings, so its reviewers are told. */
export async function warnOfLoosenedSettings({ dir, files, change }: OpenProject): Promise<Diagnostic[]> {
  if (!(await change.touched())?.(SETTINGS_FILE)) return [];
  const [history, base] = [change.history(), await change.start()];
  const revision = base === undefined ? undefined : history?.revisions([base]).get(base);
  const { generators } = dir.runContext;
  const settingsAt = ({ sources }: Revision): Settings => readSettings(sources, generators, ignoreErrors);
  const found = revision ? loosenings(settingsAt(revision), settingsAt(files.current), generators) : [];
  if (found.length === 0) return [];
  const message = `this pull request changes ${SETTINGS_FILE} so that less is checked: ${found.join("; ")}`;
  return [warning("checks-less", { path: SETTINGS_FILE }, message, "Make sure that this is meant before you merge.")];
}
