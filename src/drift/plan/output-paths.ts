import { error, type Reporter, warning } from "../../core/diagnostic";
import { enforce } from "../../core/limits";
import { climbsOut, composed, folderOf, isAbsolutePath, isInGitFolder, normalisePath } from "../../core/paths";
import { SETTINGS_FILE } from "../../core/settings";
import { placeOf } from "../../core/source";
import type { Location } from "../../core/text/origin";
import type { OutputPlan } from "./output-plan";

/** The paths that can be written safely. The others are errors. */
export function writablePaths(plan: OutputPlan, report: Reporter): string[] {
  const paths = plan.paths();
  const placeFor = (path: string): Location => {
    const [input] = plan.inputsOf(path);
    return input ? placeOf(input) : { path };
  };
  enforce("outputs", paths.length, () => placeFor(paths.at(-1) ?? ""));
  const spellings = new Map<string, string>();
  const folders = new Set([""]);
  return paths.filter((path) => {
    let fault = pathFault(path);
    for (let folder = folderOf(path); !fault && !folders.has(folder); folder = folderOf(folder)) {
      if (plan.has(folder)) fault = `needs a folder where the output ${folder} is a file`;
      else folders.add(folder);
    }
    if (fault)
      report(
        error(
          "output-path",
          placeFor(path),
          `the output ${path} ${fault}`,
          "Give it another place inside the project.",
        ),
      );
    const spelling = composed(path).toLowerCase();
    if (spelling === path) return !fault;
    const twin = plan.has(spelling) ? spelling : spellings.get(spelling);
    if (twin === undefined) spellings.set(spelling, path);
    else {
      const message = `the outputs ${twin} and ${path} differ only in letter case or accents, so macOS and Windows keep just one`;
      report(warning("output-case", placeFor(path), message, "Rename one of the sources."));
    }
    return !fault;
  });
}

// One test lets nearly every path pass.
const UNUSUAL_PATH = /^$|^\/|\.\.|[\\:\0]|git[.~ ]|\.git|[^ -~]/i;

function pathFault(path: string): string | undefined {
  if (!UNUSUAL_PATH.test(path) && path !== SETTINGS_FILE) return undefined;
  const normal = normalisePath(path.includes("\\") ? path.replaceAll("\\", "/") : path);
  if (isAbsolutePath(path) || climbsOut(normal)) return "lies outside the project";
  if (isInGitFolder(path)) return "lies inside .git";
  if (path === SETTINGS_FILE) return "would overwrite the settings of this check";
  return normal === "" || path.includes("\0") ? "has no usable name" : undefined;
}
