import { dirname, join } from "node:path";
import type { Phrase } from "../core/findings/phrase";
import { shellWord } from "../core/text/wording";
import { below, realFolder } from "../project/folder";
import type { Job } from "./job";

const NAME = { code: "agloom-drift" };

/** The command that lies beside the running action, if the repository itself holds that. */
function vendoredCommand({ runner: { program }, checkout }: Job): string | undefined {
  const folder = program && realFolder(join(dirname(program), "../cli"));
  const path = folder && checkout && below(checkout.repository.root, join(folder, "index.js"));
  return path && checkout.repository.isTracked(path) ? path : undefined;
}

/** How a reader gets the command, from the place that this action runs from. */
export function installAdvice(job: Job): Phrase {
  const vendored = vendoredCommand(job);
  if (vendored !== undefined)
    return ["For ", NAME, ", type ", { command: `node ${shellWord(vendored)}` }, " at the top of your clone."];
  const { GITHUB_ACTION_REPOSITORY: name = "", GITHUB_ACTION_REF: ref = "" } = job.runner.env;
  return job.forge.name === "GitHub" && /^[\w.-]+\/[\w.-]+#[\w./-]+$/.test(`${name}#${ref}`)
    ? ["To get ", NAME, ", run ", { command: `npm install --global github:${name}#${ref}` }, "."]
    : [NAME, " is ", { code: "dist/cli/index.js" }, " in a clone of the action that this workflow uses."];
}
