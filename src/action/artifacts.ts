import { mkdtempSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { relocateFile } from "../checks/relocate";
import type { CheckedProject } from "../checks/report";
import { byBytes } from "../core/paths";
import type { Report } from "../core/report";
import { blobIdsFor } from "../git/objects";
import { formatJson } from "../report/json";
import { formatPatch } from "../report/patch";
import { formatSarif } from "../report/sarif";
import { artifactFolder, type RenderedFolder } from "./rendered";

/** Writes the files that the outputs point at, into a new folder under `RUNNER_TEMP`. */
export async function writeArtifacts(
  temporary: string,
  report: Report,
  projects: readonly CheckedProject[],
  rendered: RenderedFolder,
): Promise<Record<"report-file" | "patch" | "sarif" | "rendered", string>> {
  const folder = mkdtempSync(join(temporary, "agloom-drift-"));
  const paths = {
    "report-file": join(folder, "report.json"),
    patch: join(folder, "drift.patch"),
    sarif: join(folder, "drift.sarif"),
    rendered: rendered.path,
  };
  const dirs = projects.map(({ project }) => project.dir);
  const placed = projects
    .flatMap(({ project, drift }) => {
      const prefix = artifactFolder(project.dir, dirs);
      return drift.files.map((file) => relocateFile({ prefix }, file));
    })
    .sort((a, b) => byBytes(a.path, b.path));
  writeFileSync(paths["report-file"], `${formatJson(report)}\n`);
  writeFileSync(paths.patch, formatPatch(placed, blobIdsFor(dirs[0]?.repository?.head())));
  writeFileSync(paths.sarif, formatSarif(report));
  await rendered.finish(projects);
  return paths;
}
