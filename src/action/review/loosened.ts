import { type Diagnostic, ignoreErrors, warning } from "../../core/diagnostic";
import { type Settings, SETTINGS_FILE } from "../../core/settings";
import { listed } from "../../core/text/wording";
import { settingsIn } from "../../project/planner";
import type { CheckedProject } from "../projects";

const LEVELS = ["off", "note", "warning", "error"];

/** The ways in which `now` checks less than `before`. */
function loosenings(before: Settings, now: Settings): string[] {
  const lacking = (from: readonly string[], other: readonly string[]): string[] =>
    from.filter((each) => !other.includes(each));
  const molds = (settings: Settings): string[] =>
    settings.molds.map(({ source, withWorkflows }) => source + (withWorkflows ? " with workflows" : ""));
  const ignored = lacking(now.ignore, before.ignore);
  const dropped = lacking(molds(before), [...molds(now), ...now.molds.map(({ source }) => source)]);
  const isNarrowed = now.adapters
    ? !now.adapters.includes("all") && (!before.adapters || lacking(before.adapters, now.adapters).length > 0)
    : before.adapters;
  const lowered = [...new Set([...now.lint.keys(), ...before.lint.keys()])].filter((rule) => {
    const was = before.lint.get(rule);
    const is = now.lint.get(rule);
    return is === undefined ? was === "error" : LEVELS.indexOf(is) < LEVELS.indexOf(was ?? "error");
  });
  return [
    ignored.length > 0 && `it ignores ${listed(ignored.map((pattern) => `"${pattern}"`))}`,
    before.strict && !now.strict && "it turns strict off",
    isNarrowed && `it changes the adapters to ${listed(now.adapters ?? ["those of .agloom/config.yml"])}`,
    dropped.length > 0 && `it drops the mold ${listed(dropped)}`,
    lowered.length > 0 && `it may lower the lint rule ${listed(lowered)}`,
    before.dialect !== now.dialect &&
      now.dialect !== undefined &&
      (before.dialect ?? "cli") !== now.dialect &&
      `it sets the dialect to ${now.dialect}`,
  ].filter((each) => typeof each === "string");
}

/** A pull request can switch off its own check by editing the settings, so its reviewers are told. */
export async function warnOfLoosenedSettings({ project }: CheckedProject): Promise<Diagnostic[]> {
  const { history, settings } = project;
  const base = await history?.base();
  const revision = base === undefined ? undefined : history?.revisions([base]).get(base);
  const found = revision ? loosenings(settingsIn(revision.sources, ignoreErrors), settings) : [];
  if (found.length === 0) return [];
  const message = `this pull request changes ${SETTINGS_FILE} so that less is checked: ${found.join("; ")}`;
  return [warning("checks-less", { path: SETTINGS_FILE }, message, "Make sure that this is meant before you merge.")];
}
