import { isAgentFile } from "../agents/places";
import { attempt, type Diagnostic, distinct, ignoreErrors, warning } from "../core/diagnostic";
import { findingOf } from "../core/findings/finding";
import { commandText } from "../core/findings/phrase";
import { groupBy } from "../core/lazy";
import { isWithin } from "../core/paths";
import { SETTINGS_FILE } from "../core/settings";
import { listed, plural } from "../core/text/wording";
import { ignoreMatcher } from "../drift/compare/exclusions";
import type { OutputPlan } from "../drift/plan/output-plan";
import type { OpenProject } from "../project/open";
import { MODES } from "../tree/listed";
import type { Check } from "./check";

const MOST_WARNINGS = 5;

/** Files that only point elsewhere, or hold nothing, are often equal by chance. */
function saysSomething(text: string): boolean {
  return text.split("\n").some((line) => /[\p{L}\p{N}]/u.test(line) && !line.startsWith("@"));
}

async function warningsOn(project: OpenProject, plan: OutputPlan): Promise<Diagnostic[]> {
  const { dir, files, change, call } = project;
  const { outputs } = files.current;
  const { repository } = dir;
  const isIgnored = ignoreMatcher(project.settings);
  const counts = (path: string): boolean =>
    isAgentFile(path) && !plan.has(path) && !isIgnored(path) && !project.inner.holds(path);
  const edited = project.program
    ? []
    : (await change.changes()).filter(
        ({ path, status, oldMode }) => status === "M" && oldMode !== MODES.link && counts(path),
      );
  if (!repository || edited.length === 0) return [];

  const ids = new Set(edited.map(({ oldId }) => oldId));
  const twins = groupBy(
    [...files.stores.tracked].filter(([path, { id }]) => ids.has(id) && isWithin(dir.prefix, path)),
    ([, { id }]) => id,
  );
  const found = edited.flatMap(({ path, oldId }) => {
    const asBefore = (file: string): Buffer | undefined => {
      const bytes = attempt(ignoreErrors, () => outputs.read(file));
      return bytes && repository.blobs.matches(oldId, bytes) ? bytes : undefined;
    };
    const others = (twins.get(oldId) ?? [])
      .map(([file]) => dir.inProject(file))
      .filter((file) => counts(file) && saysSomething(asBefore(file)?.toString() ?? ""));
    const now = attempt(ignoreErrors, () => outputs.read(path)?.toString()) ?? "";
    if (others.length === 0 || asBefore(path) || !saysSomething(now)) return [];
    const quoted = (file: string): string => (/^[\w./-]+$/.test(file) ? file : JSON.stringify(file));
    const line = `{ from: ${quoted(path)}, to: ${others.length === 1 ? others.map(quoted).join() : `[${others.map(quoted).join(", ")}]`} }`;
    const remedy = `If they should stay equal, add this to ${SETTINGS_FILE}, and run ${commandText("fix", call)}:\nmirrors:\n  - ${line}`;
    return [
      warning(
        "copies-diverged",
        { path },
        `${path} was equal to ${listed(others)}, and this change edits only ${path}`,
        remedy,
      ),
    ];
  });
  const all = distinct(found);
  const rest = all.slice(MOST_WARNINGS).flatMap(({ path }) => path ?? []);
  const more = warning(
    "copies-diverged",
    undefined,
    `${plural(rest.length, "more file")} no longer ${rest.length === 1 ? "equals its" : "equal their"} copies: ${listed(rest)}`,
  );
  return [...all.slice(0, MOST_WARNINGS), ...(rest.length > 0 ? [more] : [])];
}

const ABOUT = {
  summary: "Two agent files were equal, and a change edits only one.",
  page: "mirrors",
  heading: "Agent files that were equal now differ",
};

export const divergedCopies: Check = {
  id: "copies",
  level: () => "warn",
  start: (project) => ({
    find: async ({ plan }) => ({
      findings: (await warningsOn(project, plan)).map((each) =>
        findingOf(each, { about: ABOUT, standing: "prominent" }),
      ),
    }),
  }),
};
