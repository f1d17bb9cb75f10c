import { hasErrors, isError } from "../core/diagnostic";
import type { Finding } from "../core/findings/finding";
import type { Report } from "../core/report";
import type { Level } from "../core/settings";
import type { OutputPlan } from "../drift/plan/output-plan";
import type { OpenProject } from "../project/open";
import type { CheckOptions, CheckResult } from "./check";
import { Comments } from "./comments";
import { findDrift } from "./drift";
import { CHECKS } from "./list";
import { atSources } from "./listing";
import { type CheckedProject, reportOn } from "./report";

export interface Checked {
  readonly projects: readonly CheckedProject[];
  readonly report: Report;
}

/** Every entry checks through this. The report has the paths as its reader needs them, and `passes` decides on it. */
export async function runChecks(opened: readonly OpenProject[], options: CheckOptions): Promise<Checked> {
  const projects: CheckedProject[] = [];
  for (const project of opened) projects.push(await checkProject(project, options));
  return { projects, report: reportOn(projects, options.failOn ?? "drift") };
}

/** The same for one project. */
export async function runChecksOn(
  project: OpenProject,
  options: CheckOptions,
): Promise<CheckedProject & { readonly report: Report }> {
  const checked = await checkProject(project, options);
  return { ...checked, report: reportOn([checked], options.failOn ?? "drift") };
}

async function checkProject(project: OpenProject, options: CheckOptions): Promise<CheckedProject> {
  const checks = CHECKS.filter(({ id }) => options.only?.includes(id) ?? true).flatMap((check) => {
    const level = options.levels?.[check.id] ?? check.level(project);
    return level === "off" ? [] : [{ id: check.id, level, started: check.start(project, options) }];
  });
  const watchers = [
    ...(options.watchersFor?.(project) ?? []),
    ...checks.flatMap(({ started }) => started.watcher ?? []),
  ];
  const drift = await findDrift(project, watchers, options);

  const comments = new Comments(project.files, drift.comparison.plan);
  const [earlier, results] = [new Map<string, CheckResult>(), new Map<string, CheckResult>()];
  for (const { id, level, started } of hasErrors(drift) ? [] : checks) {
    const find = async (plan: OutputPlan): Promise<CheckResult> => {
      const result = await started.find({ drift, plan, earlier, comments });
      const heard = result.findings.filter((each) => !each.silencedAs || !comments.silence(each, each.silencedAs));
      earlier.set(id, result);
      return { ...result, findings: heard.map((finding) => atLevel({ ...finding, check: id }, level)) };
    };
    results.set(id, await atSources(project, drift, find));
  }
  return { project, drift, comments, results };
}

function atLevel(finding: Finding, level: Level): Finding {
  return (finding.level ?? level) === "warn" && isError(finding) ? { ...finding, severity: "warning" } : finding;
}
