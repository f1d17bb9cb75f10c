import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import { attempt, fail, type Reporter } from "../core/diagnostic";
import { libraries } from "../core/libraries";
import { LIMITS } from "../core/limits";
import { byBytes, joinPath, normalisePath } from "../core/paths";
import { GENERATORS, PROJECT_MARKS } from "../generators";
import { below, realFolder, slashed } from "../project/folder";
import { DiskStore } from "../tree/disk";

function projectsMatching(workspace: string, glob: string, marks: readonly string[], report: Reporter): string[] {
  const picomatch = libraries.picomatch();
  const matches = picomatch(glob);
  const disk = new DiskStore(workspace);
  const deepest = glob.includes("**") ? LIMITS.folderDepth.most : glob.split("/").length;
  const visit = (folder: string, depth: number): string[] => {
    const entries = attempt(report, () => [...disk.list(folder)]) ?? [];
    const isProject =
      (folder === "" ? glob === "**" : matches(folder)) &&
      marks.some((mark) => existsSync(join(workspace, folder, mark)));
    const inner =
      depth < deepest
        ? entries.filter(([name, kind]) => kind === "folder" && name !== "node_modules" && !name.startsWith("."))
        : [];
    return [...(isProject ? [folder] : []), ...inner.flatMap(([name]) => visit(joinPath(folder, name), depth + 1))];
  };
  const { base } = picomatch.scan(glob);
  return visit(base, base === "" ? 0 : base.split("/").length).sort(byBytes);
}

/** The real folders that the `path` input names. A line that starts with `!` takes folders out. */
export function projectFolders(
  workspace: string,
  written: readonly string[],
  hasCommand: boolean,
  report: Reporter,
): string[] {
  // To a glob a backslash is an escape, and on Windows people mean a folder by it.
  const lines = written.map(slashed);
  const marks = [...PROJECT_MARKS, ...(hasCommand ? GENERATORS.flatMap(({ sources }) => sources.folders ?? []) : [])];
  const picomatch = libraries.picomatch();
  const inWorkspace = (line: string): string =>
    normalisePath(below(workspace, resolve(workspace, line)) ?? slashed(line));
  const excluded = lines
    .filter((line) => line.startsWith("!"))
    .map((line) => picomatch(inWorkspace(line.slice(1)) || "."));
  const named = lines
    .filter((line) => !line.startsWith("!"))
    .flatMap((line) =>
      picomatch.scan(line).isGlob && !realFolder(resolve(workspace, line))
        ? projectsMatching(workspace, inWorkspace(line), marks, report)
        : [line],
    )
    .filter((folder) => !excluded.some((matches) => matches(inWorkspace(folder) || ".")));
  const folders = named.map((folder) => {
    const real = realFolder(resolve(workspace, folder));
    if (real !== undefined && below(workspace, real) !== undefined) return real;
    const fault = real === undefined ? "is not a folder" : "lies outside the workspace";
    return fail(
      "input",
      undefined,
      `the path ${folder} ${fault}`,
      "Check the repository out first, and name a folder below the workspace.",
    );
  });
  if (folders.length > 0) return [...new Set(folders)];
  return fail(
    "no-project",
    undefined,
    `no project matches the path ${lines.join(", ")}`,
    `A project's folder holds one of ${PROJECT_MARKS.join(", ")}.`,
  );
}
