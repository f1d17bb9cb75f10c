import { mkdirSync, mkdtempSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { type Content, textOf } from "../core/content";
import { attempt, ignoreErrors } from "../core/diagnostic";
import { hasErrors, type Report } from "../core/report";
import { encodeLossless } from "../core/text/encoding";
import { anyUnknowns, withReferences } from "../core/text/placeholders";
import { VERSION } from "../core/version";
import { hasUnknowns } from "../drift/compare/equivalence";
import type { Finding } from "../drift/finding";
import { blobIdsFor } from "../git/objects";
import { below } from "../project/folder";
import { formatJson } from "../report/json";
import { formatPatch } from "../report/patch";
import { formatSarif } from "../report/sarif";
import { type CheckedProject, combine, inRepository } from "./projects";

/** With references where unknown values stand. */
function shownBytes(content: Content, finding: Finding | undefined): Buffer {
  if (!anyUnknowns()) return content.bytes();
  if (finding?.expected === content && finding.redacted.isRedacted())
    return encodeLossless(withReferences(finding.redacted.rendered()));
  return hasUnknowns(content) ? encodeLossless(withReferences(textOf(content))) : content.bytes();
}

function writeRendered(root: string, checked: CheckedProject): void {
  const { comparison, files } = checked.verdict;
  const findings = new Map(files.map((finding) => [finding.path, finding]));
  const folders = new Set<string>();
  for (const path of comparison.plan.paths()) {
    const known = findings.get(path)?.expected ?? comparison.notable.get(path)?.expected;
    const fresh = known ? undefined : attempt(ignoreErrors, () => comparison.plan.render(path, undefined, "as-tool"));
    const content = known ?? (fresh?.failed ? undefined : fresh?.content);
    if (!content) continue;
    const file = join(root, inRepository(checked, path));
    if (!folders.has(dirname(file))) mkdirSync(dirname(file), { recursive: true });
    folders.add(dirname(file));
    writeFileSync(file, shownBytes(content, findings.get(path)), { mode: content.executable?.() ? 0o755 : 0o644 });
  }
}

/** Writes the files that the outputs point at, into a new folder under `RUNNER_TEMP`. */
export function writeArtifacts(
  temporary: string,
  report: Report,
  projects: readonly CheckedProject[],
): Record<"report-file" | "patch" | "sarif" | "rendered", string> {
  const folder = mkdtempSync(join(temporary, "agloom-drift-"));
  const paths = {
    "report-file": join(folder, "report.json"),
    patch: join(folder, "drift.patch"),
    sarif: join(folder, "drift.sarif"),
    rendered: join(folder, "rendered"),
  };
  // Two checkouts may hold the same path, so their files then go by their place in the workspace.
  const isMixed = new Set(projects.map(({ dir }) => dir.repository)).size > 1;
  const placed = projects.map((checked) =>
    isMixed
      ? {
          ...checked,
          checkout: undefined,
          folder: below(checked.dir.runContext.options.workspace ?? "", checked.dir.path) ?? "",
        }
      : checked,
  );
  writeFileSync(paths["report-file"], `${formatJson(report)}\n`);
  writeFileSync(paths.patch, formatPatch(combine(placed).files, blobIdsFor(projects[0]?.dir.repository?.head())));
  writeFileSync(paths.sarif, formatSarif(report, VERSION));
  mkdirSync(paths.rendered);
  for (const checked of placed.filter(({ verdict }) => !hasErrors(verdict))) writeRendered(paths.rendered, checked);
  return paths;
}
