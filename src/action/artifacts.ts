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
import { formatPatch } from "../report/patch";
import { formatSarif } from "../report/sarif";
import { type CheckedProject, inRepository } from "./projects";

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
): Record<"patch" | "sarif" | "rendered", string> {
  const folder = mkdtempSync(join(temporary, "agloom-drift-"));
  const paths = {
    patch: join(folder, "drift.patch"),
    sarif: join(folder, "drift.sarif"),
    rendered: join(folder, "rendered"),
  };
  writeFileSync(paths.patch, formatPatch(report.files, blobIdsFor(projects[0]?.dir.repository?.head())));
  writeFileSync(paths.sarif, formatSarif(report, VERSION));
  mkdirSync(paths.rendered);
  for (const checked of projects.filter(({ verdict }) => !hasErrors(verdict))) writeRendered(paths.rendered, checked);
  return paths;
}
