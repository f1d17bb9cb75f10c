import { type Reporter, warning } from "../../../core/diagnostic";
import type { Rule } from "./rules";

const STRICTNESS = ["allow", "ask", "deny"];

/** Rules by their tokens, so that prefixes are found without comparing every pair. */
interface Branch {
  readonly next: Map<string, Branch>;
  rule?: Rule;
}

/** The branches for each prefix of a rule's tokens, the whole list last. */
function branchesOf(root: Branch, { section, tokens = [] }: Rule): Branch[] {
  let branch = root;
  return [section, ...tokens].map((token) => {
    const next = branch.next.get(token) ?? { next: new Map() };
    branch.next.set(token, next);
    return (branch = next);
  });
}

/** The first match wins, so a rule that an earlier one covers can never apply. */
export function withoutShadowed(rules: readonly Rule[], report: Reporter): Rule[] {
  const root: Branch = { next: new Map() };
  return rules.filter((rule) => {
    if (!rule.tokens) return true;
    const branches = branchesOf(root, rule);
    const earlier = branches.find((branch) => branch.rule)?.rule;
    if (!earlier) return Object.assign(branches.at(-1) ?? {}, { rule });
    const message = `${rule.section} rule "${rule.pattern}" is dropped, because the earlier "${earlier.pattern}" covers it`;
    report(warning("permission-shadowed", rule.at(), message, "Move it above that rule, or remove it."));
    return false;
  });
}

/** For tools in which the strictest match wins: a broader, stricter rule would override the exception above it. */
export function withoutOverriding(rules: readonly Rule[], adapterId: string, report: Reporter): Rule[] {
  const root: Branch = { next: new Map() };
  const strictness = ({ action }: Rule): number => STRICTNESS.indexOf(action);
  return rules.filter((rule) => {
    if (!rule.tokens || rule.section === "file") return true;
    // Here a branch holds the most lenient rule below it.
    const branches = branchesOf(root, rule);
    const exception = branches.pop()?.rule;
    for (const branch of branches) if (!branch.rule || strictness(rule) < strictness(branch.rule)) branch.rule = rule;
    if (!exception || strictness(rule) <= strictness(exception)) return true;
    const message = `${rule.section} rule "${rule.pattern}: ${rule.action}" is dropped for ${adapterId}, where it would override the earlier "${exception.pattern}"`;
    report(warning("permission-dropped", rule.at(), message, "List the narrower patterns that it should cover."));
    return false;
  });
}
