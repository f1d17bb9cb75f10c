import type { Reporter } from "../../../core/diagnostic";
import type { Mark } from "../../../core/formats/data";
import type { Traced } from "../../../core/text/traced";
import type { Rule } from "./rules";

export interface PermissionFormat {
  readonly path: string;
  /** What a later layer's rules replace: single rules, each list that it has, or the whole file. */
  readonly layering: "rules" | "lists" | "file";
  /** Which of several matching rules the tool obeys. */
  readonly winner: "first" | "last" | "strictest";
  /** Names the kind of rule that the tool cannot express, if this is one. */
  unsupported(rule: Rule): string | undefined;
  /** `whole` stands for the source file, for the parts of the output that no one rule makes. */
  write(rules: readonly Rule[], whole: Mark, report: Reporter): Traced;
  /** For `adopt`: the rule that an item of the list at `place` stands for, if the source can hold it. */
  ruleOf?(item: unknown, place: string): RuleText | undefined;
  /** For a file that is no JSON or TOML: its rules as data. */
  readonly read?: (text: string) => unknown;
}

export type RuleText = Pick<Rule, "section" | "pattern" | "action">;

/** For a tool that knows shell rules only by their first words. `decisions` names each action in the tool's words. */
export function prefixRule(
  prefix: unknown,
  decision: unknown,
  decisions: Readonly<Record<string, string>>,
): RuleText | undefined {
  const action = Object.keys(decisions).find((each) => decisions[each] === decision);
  return action && typeof prefix === "string" ? { section: "shell", pattern: `${prefix} *`, action } : undefined;
}

/** Both the key and the value come from the rule's pattern. */
export function patternMark({ mark }: Rule): Mark {
  return () => {
    const key = mark()?.key;
    return key && { key, value: key };
  };
}
