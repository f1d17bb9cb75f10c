import { isError } from "../../core/diagnostic";
import type { Finding } from "../../core/findings/finding";
import { groupBy } from "../../core/lazy";
import { figure } from "../../core/text/wording";
import { RULES } from "../../lint/rules";

const MOST_REPEATS = 10;

/** A warning that fits file after file for one reason would teach people to ignore lint, so it stands once. */
export function withoutRepeats(findings: readonly Finding[]): Finding[] {
  const toldOnce = new Set(RULES.filter(({ isToldOnce }) => isToldOnce).map(({ id }) => id));
  const mayRepeat = (found: Finding): boolean =>
    toldOnce.has(found.rule) && !isError(found) && found.standing !== "prominent";
  const runs = groupBy(findings.filter(mayRepeat), ({ rule }) => rule);
  return findings.flatMap((found) => {
    const run = (mayRepeat(found) && runs.get(found.rule)) || [];
    if (run.length <= MOST_REPEATS) return [found];
    if (found !== run[0]) return [];
    const rest = run.slice(1);
    const related = rest.flatMap(({ path, line }) => (path === undefined ? [] : [{ path, line }]));
    return [{ ...found, related, message: `${found.message}. ${figure(rest.length)} more files have the same fault` }];
  });
}
