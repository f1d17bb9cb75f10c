import { mkdtempSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Report } from "../core/report";
import { VERSION } from "../core/version";
import { blobIdsFor } from "../git/objects";
import { formatJson } from "../report/json";
import { formatPatch } from "../report/patch";
import { formatSarif } from "../report/sarif";
import { type CheckedProject, combine } from "./projects";
import { type RenderedFolder, artifactFolder } from "./rendered";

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
  const dirs = projects.map(({ dir }) => dir);
  const placed = projects.map((checked) => ({
    ...checked,
    checkout: undefined,
    folder: artifactFolder(checked.dir, dirs),
  }));
  writeFileSync(paths["report-file"], `${formatJson(report)}\n`);
  writeFileSync(paths.patch, formatPatch(combine(placed).files, blobIdsFor(projects[0]?.dir.repository?.head())));
  writeFileSync(paths.sarif, formatSarif(report, VERSION));
  await rendered.finish(projects);
  return paths;
}
