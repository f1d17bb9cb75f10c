import { join } from "node:path";
import { isAgentFile } from "../../agents/places";
import { type Diagnostic, error, Problem } from "../../core/diagnostic";
import { notChecked } from "../../core/findings/not-checked";
import { ESCAPE_RULE, type ProgramRun } from "../../core/generator";
import { listed } from "../../core/text/wording";
import { errorCode } from "../../tree/disk";
import { replaceFile } from "../../tree/write";
import type { ProjectFolder } from "../folder";
import { LocalState } from "../state";
import type { CheckoutWatch } from "./checkout-watch";

const LIKELY_CAUSES =
  "The command must write below its current folder. The usual causes are a script that is named by its absolute path, a workspace tool that is built into a git-ignored folder (build it in the command), and an editable install. If you saved a file yourself just then, run again.";

/** Nothing is put back, since a person may have saved the file. Gives a sentence on where the earlier bytes are. */
function backUp(dir: ProjectFolder, watch: CheckoutWatch, changed: readonly string[]): string {
  const lost = watch.lost(changed);
  if (lost.length === 0) return "";
  try {
    const folder = new LocalState(dir).backupFolder();
    for (const { path, bytes, executable } of lost) replaceFile(join(folder, path), bytes, executable);
    return ` The earlier content is backed up in ${folder}.`;
  } catch (thrown) {
    if (errorCode(thrown) === undefined) throw thrown;
    return ` The earlier content could not be backed up (${errorCode(thrown)}).`;
  }
}

/** Throws if the command may have worked on the real checkout. `run` is what it did to the copy, unless it failed. */
export function judgeEscape(dir: ProjectFolder, watch: CheckoutWatch, run: ProgramRun | undefined): Diagnostic[] {
  const changed = watch.changed();
  if (changed.length === 0) return [];
  const outputs = new Set([...(run?.written.map(({ path }) => path) ?? []), ...(run?.rewritten ?? [])]);
  const remedy = LIKELY_CAUSES + backUp(dir, watch, changed);
  const what = `${listed(changed, 5)} changed in the real checkout while the command ran in its copy`;
  if (outputs.size === 0 || changed.some((path) => isAgentFile(path) || outputs.has(path)))
    throw new Problem(error(ESCAPE_RULE, undefined, `${what}, so the copy shows nothing of what it generates`, remedy));
  return [notChecked(undefined, `${what}, so if it generates those, they were not compared`, remedy)];
}
