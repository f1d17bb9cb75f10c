import { isGap } from "../core/findings/not-checked";
import type { Phrase } from "../core/findings/phrase";
import { isFollowable, STALE_REFERENCES } from "../core/findings/reference";
import { driftOf, fails, isStopped, referencesOf, type Report } from "../core/report";
import { plural } from "../core/text/wording";
import { phraseMarkdown } from "./markup";
import { summaryOf, withoutOurCommand } from "./summary";

const INCOMPLETE = "⚠️ Not everything could be checked";

export function cleanTitle({ plainFiles, checked, findings, isOfChange, lookedFor }: Report): string {
  if (findings.some(isGap)) return INCOMPLETE;
  if (plainFiles === 0 && checked === 0) return "No agent files to check";
  if (plainFiles === undefined || checked > 0) return "✅ Generated files are in sync";
  if (!lookedFor.includes(STALE_REFERENCES)) return "✅ The agent files pass, with references off";
  return isOfChange ? "✅ This change makes no agent file stale" : "✅ Nothing is stale in the agent files";
}

/** It goes by the worst that was found. */
function titleOf(report: Report): string {
  const { findings, errors } = report;
  const failing = findings.find((finding) => fails(finding, report));
  if (failing || errors.length > 0) return `❌ ${failing?.about?.heading ?? "The check found errors"}`;
  const stale = findings.find(({ reference, resolution }) => reference && (!resolution || resolution === "proposed"));
  if (stale) return `⚠️ ${stale.about?.heading ?? ""}`;
  const drift = driftOf(report);
  const open = drift.filter(({ resolution }) => !resolution);
  if (open.length > 0)
    return open.every(({ inherited }) => inherited)
      ? "⚠️ This change passes, but generated files had drifted before it"
      : "⚠️ Generated files have drifted, which this check allows";
  if (drift.some(({ resolution }) => resolution === "proposed"))
    return "⚠️ Generated files have drifted, and a pull request repairs them";
  const warned = findings.find(({ standing, about }) => standing === "prominent" && about?.heading);
  if (warned) return `⚠️ ${warned.about?.heading ?? ""}`;
  if (findings.some(isGap)) return INCOMPLETE;
  if (drift.length > 0) return "✅ Generated files had drifted, and are repaired";
  return referencesOf(report).length > 0
    ? "✅ Agent files named something that moved, and are updated"
    : cleanTitle(report);
}

/** The verdict and its command. `install` says how to get ours, for a reader who has never heard of it. */
export function headingOf(report: Report, install: Phrase | undefined): string {
  const getting = install === undefined ? "" : ` ${phraseMarkdown(install)}`;
  const stopped = report.errors.every(({ rule }) => rule === "git")
    ? "Git failed, so nothing was checked"
    : "The sources cannot be rendered";
  if (isStopped(report))
    return `### ❌ ${stopped}\n\n${plural(report.errors.length, "error")} stopped the check. Run \`agloom-drift check\` to see them on your machine.${getting}`;
  const heading = `### ${titleOf(report)}\n\n${phraseMarkdown(summaryOf(report))}`;
  const steps = withoutOurCommand(report);
  if (steps.length === 0)
    return referencesOf(report).some((each) => isFollowable(each) && !each.resolution) && getting
      ? `${heading}\n\nOr edit the lines as shown below.${getting}`
      : heading;
  return `${heading} Then commit the result.${install === undefined ? "" : `\n\nWith nothing new to install: ${phraseMarkdown(steps)}.${getting}`}`;
}
