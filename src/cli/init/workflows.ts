import { attempt, ignoreErrors } from "../../core/diagnostic";
import { get, isList, isMap } from "../../core/formats/data";
import { tryParse } from "../../core/formats/parse";
import { libraries } from "../../core/libraries";
import { normalisePath } from "../../core/paths";
import type { Tree } from "../../core/tree";

const OUR_ACTION = /agloom\/transpile-action|actions\/agent-files/;

/** A step of a workflow that runs the action. */
export interface OurStep {
  readonly workflow: string;
  readonly uses: string;
  readonly generate: unknown;
  readonly checks: (folder: string) => boolean;
}

function checks(input: unknown, folder: string): boolean {
  const lines = (typeof input === "string" ? input : ".").split("\n").map((line) => line.trim());
  // We cannot tell what an expression names.
  return lines.some(
    (line) =>
      line !== "" &&
      !line.startsWith("!") &&
      (line.includes("${{") || normalisePath(line) === folder || libraries.picomatch().isMatch(folder, line)),
  );
}

export function ourSteps(top: Tree, folder: string): OurStep[] {
  return Array.from(top.list(folder).keys(), (name) => `${folder}/${name}`).flatMap((workflow) => {
    const text = attempt(ignoreErrors, () => top.read(workflow)?.toString()) ?? "";
    const jobs = OUR_ACTION.test(text) ? get(tryParse(text, "yaml", workflow)?.data, "jobs") : undefined;
    const steps = Object.values(isMap(jobs) ? jobs : {}).flatMap((job) => [get(job, "steps")].filter(isList).flat());
    return steps.flatMap((step) => {
      const [uses, inputs] = [get(step, "uses"), get(step, "with")];
      return typeof uses === "string" && OUR_ACTION.test(uses)
        ? [
            {
              workflow,
              uses,
              generate: get(inputs, "generate"),
              checks: (project: string) => checks(get(inputs, "path"), project),
            },
          ]
        : [];
    });
  });
}
