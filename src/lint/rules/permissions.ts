import { type DataMap, get, isList, isMap, isStringList, markOf } from "../../core/formats/data";
import type { Traced } from "../../core/text/traced";
import { plural } from "../../core/text/wording";
import { OPENCODE_PERMISSION } from "../fields/tables";
import { oneOf } from "../fields/types";
import { type Fault, type Faults, overlayCure, quoted, type Rule } from "../rule";
import { callsOf, findStrayQuote } from "../starlark";
import type { Subject } from "../subject";

const CODEX_DECISION = oneOf("allow prompt forbidden deny");

function itemsAt(list: unknown): { text: string; at: Traced | undefined }[] {
  return isList(list)
    ? list.flatMap((text, index) => (typeof text === "string" ? [{ text, at: markOf(list, index)?.()?.value }] : []))
    : [];
}

function claudeRules({ data }: Subject, list: string): ReturnType<typeof itemsAt> {
  return itemsAt(get(get(data?.data, "permissions"), list));
}

function claudeFaults(subject: Subject): Faults {
  return ["allow", "ask", "deny"].flatMap((list) =>
    claudeRules(subject, list).map(({ text, at }): Fault | false => {
      const what = `the rule ${quoted(text.replace(/\(.*/s, "(…)").replace(/(?<=^[\w*-]*)[^\w*(-].*/s, "…"))}`;
      const effect = "will skip the rule";
      if (list === "allow" && /^(?:mcp__[^_]*|[^_(]*)\*/.test(text))
        return {
          at,
          what: `${what} allows by a wildcard in the server's or tool's name`,
          effect,
          cure: "Name each server in a rule of its own.",
        };
      if (!/^(?:mcp__[^()]+|[A-Z*][^()]*(?:\(.+\))?|\w+_\w+)$/s.test(text))
        return { at, what: `${what} is malformed`, effect, cure: "Write it as `Tool` or `Tool(pattern)`." };
      return (
        /^Bash\(.*:\* .+\)$/.test(text) && {
          at,
          what: "a rule has `:*` before its end",
          effect: "may skip the whole file in some versions",
          cure: "Write ` *` there.",
          severity: "warning",
        }
      );
    }),
  );
}

/** Whether every command that `rule` matches is matched by `wider` too, where that is plain to see. */
function covers(wider: string, rule: string): boolean {
  const [, prefix] = /^(Bash)(?:\(\*\))?$/.exec(wider) ?? /^(Bash\([^*]*?) ?:?\*\)$/.exec(wider) ?? [];
  return prefix !== undefined && rule !== wider && rule.startsWith(prefix) && /^[ (:)]/.test(rule.slice(prefix.length));
}

function overruledFaults(subject: Subject): Faults {
  const allowed = claudeRules(subject, "allow").slice(0, 1000);
  return claudeRules(subject, "deny")
    .slice(0, 1000)
    .map(({ text, at }) => {
      const count = allowed.filter((rule) => covers(text, rule.text)).length;
      return (
        count > 0 && {
          at,
          what: `this deny rule also matches ${plural(count, "allow rule")}`,
          effect: "will deny those commands too, whatever the order",
          cure: "Narrow the deny rule, or remove it: Claude Code asks before it runs what is not allowed.",
        }
      );
    });
}

/** Words, and lists of words to choose from. */
function isCodexPattern(value: unknown): boolean {
  const isWord = (item: unknown): boolean => typeof item === "string" || (isStringList(item) && item.length > 0);
  return isList(value) && value.length > 0 && value.every(isWord);
}

function codexFaults({ path, text: { text } }: Subject): Faults {
  const effect = "will load no rule of the file";
  if (!path.endsWith(".rules")) return false;
  const quote = findStrayQuote(text);
  if (quote !== undefined)
    return {
      at: quote,
      what: "a quote or a backslash in a rule breaks its syntax",
      effect,
      cure: "Write the command without quotes. Codex compares words after it has removed them.",
    };
  return callsOf(text, "prefix_rule").flatMap(({ at, args, isClosed }) => {
    if (!isClosed) return [{ at, what: "a rule lacks its closing bracket", effect, cure: "Close it." }];
    const [pattern, decision] = ["pattern", "decision"].map((key) => args.find(({ name }) => name === key));
    const namesNoCommand = pattern
      ? "value" in pattern && !isCodexPattern(pattern.value)
      : args.every(({ name }) => name !== undefined);
    return [
      namesNoCommand && {
        at: pattern?.at ?? at,
        what: "a rule has no list of words as its pattern",
        effect,
        cure: "Name a command, or remove the rule.",
      },
      decision &&
        "value" in decision &&
        !CODEX_DECISION.fits(decision.value) && {
          at: decision.at,
          what: "a decision is unknown",
          effect,
          cure: "Use allow, prompt or forbidden.",
        },
    ];
  });
}

function geminiFaults({ path, data }: Subject): Faults {
  const rules = get(data?.data, "rule");
  const strict =
    path.includes("/policies/") && isList(rules)
      ? rules.filter((rule) => isMap(rule) && rule.decision !== "allow")
      : [];
  const first = strict.find((rule) => get(rule, "decision") === "deny") ?? strict[0];
  const lacksTool = isList(rules) && rules.some((rule) => get(rule, "toolName") === undefined);
  return (
    isMap(first) && {
      at: markOf(first, "decision")?.()?.value,
      what: `${plural(strict.length, "rule")} to deny or ask ${strict.length === 1 ? "stands" : "stand"} in a project's policy file`,
      effect: "will not obey them: it does not read that file",
      cure: `Have each user copy these rules from ${path} to a file of their own in ~/.gemini/policies/${lacksTool ? ', and add `toolName = "*"` to each rule that has none' : ""}. They then hold in every project, so leave the allow rules out.`,
    }
  );
}

/** Agloom's `file` rules as OpenCode wants them: under `read` and `edit`, after the rules that are there. */
function fileRulesCure(subject: Subject, permission: DataMap, rules: DataMap): string {
  const mapped = (allowing: readonly string[]): DataMap =>
    Object.fromEntries(
      Object.entries(rules).map(([pattern, level]) => [
        pattern,
        level === "ask" ? level : allowing.some((each) => each === level) ? "allow" : "deny",
      ]),
    );
  const held = (key: string): DataMap =>
    typeof permission[key] === "string" ? { "*": permission[key] } : isMap(permission[key]) ? permission[key] : {};
  const moved = {
    read: { ...held("read"), ...mapped(["read", "write", "allow"]) },
    edit: { ...held("edit"), ...mapped(["write", "allow"]) },
  };
  if (!subject.isRendered)
    return `Write \`${JSON.stringify(moved).slice(1, -1)}\` in place of "file", "read" and "edit".`;
  // Only these patterns go, so that a rule which the source gets later is reported in its turn.
  return overlayCure(subject, { permission: { $merge: moved, file: { $unset: Object.keys(rules) } } });
}

function openCodeFaults(subject: Subject): Faults {
  const permission = get(subject.data?.data, "permission");
  const effect = "will not start";
  if (permission === undefined) return false;
  if (!isMap(permission))
    return (
      !OPENCODE_PERMISSION.fits(permission) && {
        what: "permission is no map",
        effect,
        cure: "Write a map of tools to allow, ask or deny.",
      }
    );
  return Object.entries(permission).map(([key, rules]): Fault | false => {
    const wrong = (isMap(rules) ? Object.keys(rules) : []).find(
      (pattern) => !OPENCODE_PERMISSION.fits({ [key]: { [pattern]: get(rules, pattern) } }),
    );
    const at = (isMap(rules) ? markOf(rules, wrong ?? Object.keys(rules).at(-1) ?? "") : markOf(permission, key))?.()
      ?.key;
    const isBroken = !OPENCODE_PERMISSION.fits({ [key]: rules });
    if (key !== "file" || !isMap(rules))
      return (
        isBroken && {
          at,
          what: `a rule under ${quoted(key)} is not allow, ask or deny`,
          effect,
          cure: "Use one of those three.",
        }
      );
    if (Object.keys(rules).length === 0) return false;
    const cure = fileRulesCure(subject, permission, rules);
    return isBroken
      ? { at, what: "a file rule says read or write", effect, cure }
      : {
          at,
          what: 'file rules stand under "file", which is no tool',
          effect: "will not apply them to read or edit",
          cure,
          severity: "warning",
        };
  });
}

export const PERMISSION_RULES: readonly Rule[] = [
  {
    id: "claude-permission",
    severity: "error",
    isConfirmed: true,
    tools: ["claude"],
    roles: ["settings"],
    about: "A rule is malformed, or allows by a wildcard such as `mcp__*__*`. A warning for `:*` before a rule's end.",
    check: claudeFaults,
  },
  {
    id: "claude-deny-wins",
    severity: "warning",
    tools: ["claude"],
    roles: ["settings"],
    about: "A deny rule such as `*` also matches allow rules, and beats them.",
    check: overruledFaults,
  },
  {
    id: "codex-rules",
    severity: "error",
    isConfirmed: true,
    tools: ["codex"],
    roles: ["settings"],
    about:
      "A quote in a pattern, a pattern that is no list of words, or an unknown decision breaks the whole rules file.",
    check: codexFaults,
  },
  {
    id: "gemini-policy",
    severity: "warning",
    isConfirmed: true,
    tools: ["gemini"],
    roles: ["settings"],
    about: "A rule to deny or ask stands in `.gemini/policies/`, which Gemini does not read in a project.",
    check: geminiFaults,
  },
  {
    id: "opencode-permission",
    severity: "error",
    isConfirmed: true,
    tools: ["opencode"],
    roles: ["mcp"],
    about:
      "A rule is not `allow`, `ask` or `deny`, as Agloom's `read` and `write` are not. A warning for other `file` rules, which restrict nothing.",
    check: openCodeFaults,
  },
];
