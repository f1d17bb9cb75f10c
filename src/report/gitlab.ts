import { fullMessage, type Severity } from "../core/diagnostic";
import { findingOf } from "../core/findings/finding";
import { joinPath, normalisePath } from "../core/paths";
import { levelOf, type Report } from "../core/report";
import { SETTINGS_FILE } from "../core/settings";
import { sha256 } from "../core/text/hash";
import { jsonText } from "../core/text/visible";

const SEVERITIES: Readonly<Record<Severity, string>> = { note: "info", warning: "minor", error: "major" };

/**
 * GitLab's Code Quality report. `folder` is the project's, from the repository's top. GitLab drops all that follows an
 * entry without a path, so a finding with no place stands at the settings.
 */
export function formatGitLab(report: Report, folder: string): string {
  const counts = new Map<string, number>();
  const entries = [...report.errors.map((each) => findingOf(each)), ...report.findings].map((finding) => {
    const { rule, key, path = SETTINGS_FILE, line = 1 } = finding;
    const count = counts.set(key, (counts.get(key) ?? 0) + 1).get(key);
    return {
      description: fullMessage(finding),
      check_name: rule,
      fingerprint: sha256(JSON.stringify([folder, rule, key, count]), 32),
      severity: SEVERITIES[levelOf(finding, report)],
      location: { path: normalisePath(joinPath(folder, path)), lines: { begin: line } },
    };
  });
  return jsonText(entries, 2);
}
