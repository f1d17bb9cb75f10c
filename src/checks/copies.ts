import { isAgentFile, placeAtAnyDepth } from "../agents/places";
import { attempt, type Diagnostic, ignoreErrors, warning } from "../core/diagnostic";
import { findingOf } from "../core/findings/finding";
import { commandText } from "../core/findings/phrase";
import { groupBy, remember } from "../core/lazy";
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
export function saysSomething(text: string): boolean {
  return text.split("\n").some((line) => /[\p{L}\p{N}]/u.test(line) && !line.startsWith("@"));
}

/** The tool whose settings a file is, if any. Those of two tools may be equal for a while, but are no copies. */
export function ownerOf(path: string): string | undefined {
  const place = placeAtAnyDepth(path);
  return place?.role === "settings" ? place.tool : undefined;
}

/** One entry of `mirrors`, as the settings take it. */
export function mirrorLine(from: string, to: readonly string[]): string {
  const quoted = (file: string): string => (/^[\w./-]+$/.test(file) ? file : JSON.stringify(file));
  return `{ from: ${quoted(from)}, to: ${to.length === 1 ? to.map(quoted).join() : `[${to.map(quoted).join(", ")}]`} }`;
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
  const bytesOf = (file: string): Buffer | undefined => attempt(ignoreErrors, () => outputs.read(file));
  const isAsBefore = (bytes: Buffer | undefined, id: string): bytes is Buffer =>
    bytes !== undefined && repository.blobs.matches(id, bytes);
  const unchanged = new Map<string, string[]>();
  const found = edited.flatMap(({ path, oldId }) => {
    const now = bytesOf(path);
    if (!saysSomething(now?.toString() ?? "") || isAsBefore(now, oldId)) return [];
    const others = remember(unchanged, `${oldId} ${ownerOf(path)}`, () =>
      (twins.get(oldId) ?? [])
        .map(([file]) => dir.inProject(file))
        .filter((file) => {
          const bytes = counts(file) && ownerOf(file) === ownerOf(path) ? bytesOf(file) : undefined;
          return isAsBefore(bytes, oldId) && saysSomething(bytes.toString());
        }),
    );
    return others.length === 0 ? [] : [{ path, others }];
  });
  const all = [...new Map(found.map(({ path, others }) => [path, others]))];
  const first = all
    .slice(0, MOST_WARNINGS)
    .map(([path, others]) =>
      warning(
        "copies-diverged",
        { path },
        `${path} was equal to ${listed(others)}, and this change edits only ${path}`,
        `If they should stay equal, add this to ${SETTINGS_FILE}, and run ${commandText("fix", call)}:\nmirrors:\n  - ${mirrorLine(path, others)}`,
      ),
    );
  const rest = all.slice(MOST_WARNINGS).map(([path]) => path);
  const more = warning(
    "copies-diverged",
    undefined,
    `${plural(rest.length, "more file")} no longer ${rest.length === 1 ? "equals its" : "equal their"} copies: ${listed(rest)}`,
  );
  return [...first, ...(rest.length > 0 ? [more] : [])];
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
