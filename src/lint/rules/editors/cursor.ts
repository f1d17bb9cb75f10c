import { nameOf } from "../../../core/paths";
import { type Faults, isReadme, type Rule, type ToolView } from "../../rule";
import type { Subject } from "../../subject";

/** Cursor reads the frontmatter line by line, so an unquoted glob is no fault. A list's items follow on their own lines. */
function valueIn(head: string, key: string): string {
  const [, value = ""] = new RegExp(`^${key}:[ \\t]*(.*(?:\\r?\\n[ \\t]+\\S.*|\\r?\\n- .*)*)`, "m").exec(head) ?? [];
  return value.trim().replace(/^(?:""|''|\[\s*\]|null)$/, "");
}

function nameFault(subject: Subject, view: ToolView): Faults {
  const { path, head } = subject;
  if (!/^\.cursor\/rules\/.*\.md$/.test(path) || isReadme(subject) || nameOf(path) === "RULE.md") return false;
  const isNamedByRule = (): boolean =>
    view.paths.some(
      (each) => each.endsWith(".mdc") && (each === `${path}c` || view.text(each)?.includes(nameOf(path))),
    );
  return (
    !isNamedByRule() && {
      what: "its name does not end in .mdc",
      effect: "will ignore it",
      cure: `Rename it to ${nameOf(path)}c${head === undefined ? ", and give it a frontmatter with `alwaysApply`, `globs` or `description`" : ""}.`,
    }
  );
}

function frontmatterFault(subject: Subject): Faults {
  const { path, head = "" } = subject;
  if (!path.endsWith(".mdc")) return false;
  const [always, globs, description] = ["alwaysApply", "globs", "description"].map((key) =>
    valueIn(head, key).replace(/\s+#.*/, ""),
  );
  if (always === "true") return false;
  if (!/^(?:false)?$/.test(always ?? ""))
    return {
      at: subject.offsetOf("alwaysApply"),
      what: "alwaysApply is neither true nor false",
      effect: "may not apply the rule",
      cure: "Write `true` or `false`, without quotes.",
    };
  const foreign = ["paths", "applyTo", "glob", "always_apply", "alwaysapply"].find((key) => valueIn(head, key) !== "");
  if (foreign && !globs)
    return {
      at: subject.offsetOf(foreign),
      what: `${foreign} is no key of a Cursor rule`,
      effect: "will not attach the rule by it",
      cure: `Rename it to \`${/^always/.test(foreign) ? "alwaysApply" : "globs"}\`.`,
    };
  return (
    !globs &&
    !description && {
      what: "it has no alwaysApply, globs or description",
      effect: "will load the rule only when someone names it",
      cure: "Add one of them to a frontmatter that starts on line 1, unless that is what you want.",
      // Cursor itself writes such a frontmatter for a rule that is to be named.
      severity: always === "false" ? "note" : undefined,
    }
  );
}

const RULE = { severity: "warning", tools: ["cursor"], roles: ["rule"] } as const;

export const CURSOR_RULES: readonly Rule[] = [
  {
    ...RULE,
    id: "cursor-rule-name",
    about: "A file in `.cursor/rules/` ends in `.md`, and no rule names it.",
    check: nameFault,
  },
  {
    ...RULE,
    id: "cursor-rule",
    isToldOnce: true,
    about:
      "Nothing in a rule's frontmatter says when it applies, or another tool's key does. The `globs` line need not be YAML.",
    check: frontmatterFault,
  },
];
