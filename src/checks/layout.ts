import { warning } from "../core/diagnostic";
import { findingOf } from "../core/findings/finding";
import { SETTINGS_FILE } from "../core/settings";
import type { ProjectComparison } from "../drift/compare/compare-project";
import type { OpenProject } from "../project/open";
import type { Check } from "./check";

const LOST_GENERATOR = warning(
  "checks-less",
  undefined,
  "this change removes the project's generator, so that less is checked: no file is compared with its source any more",
  "Make sure that this is meant before you merge.",
);

/** Whether the base had a generator, which this change has taken away. */
async function hasLostGenerator({ change, dir }: OpenProject, { planner, plan }: ProjectComparison): Promise<boolean> {
  const history = change.history();
  const marks = [SETTINGS_FILE, ...dir.runContext.generators.flatMap(({ markers }) => markers)];
  if (plan.isProject || !history) return false;
  const changed = await change.changedAmong(marks);
  const commit = changed === "since-base" ? await history.base() : changed === "since-head" ? history.head : undefined;
  const revision = commit === undefined ? undefined : history.revisions([commit]).get(commit);
  return revision !== undefined && (await planner(revision)).isProject;
}

/** Which generator is in charge where: one that the change removes, and two that write in one place. */
export const layout: Check = {
  id: "layout",
  level: () => "warn",
  start: (project) => ({
    async find({ drift: { files, comparison }, plan }) {
      const drifted = files.filter(({ drift, path }) => drift && plan.has(path)).map(({ path }) => path);
      const lost = (await hasLostGenerator(project, comparison))
        ? [findingOf(LOST_GENERATOR, { standing: "prominent" })]
        : [];
      return { findings: [...lost, ...project.inner.overlaps(drifted).map((each) => findingOf(each))] };
    },
  }),
};
