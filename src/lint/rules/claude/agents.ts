import { listed } from "../../../core/text/wording";
import { AGENT_CHOICES } from "../../fields/claude-keys";
import { claudeToolFor, toolNamesIn } from "../../fields/equivalents";
import { type Fault, field, isReadme, missingFields, quoted, type Rule, setFor, textField } from "../../rule";
import type { Subject } from "../../subject";

const words = (text: string): string[] => text.split(" ");
const TOOL_NAMES = words(
  "Agent AskUserQuestion Bash BashOutput CronCreate CronDelete CronList Edit EnterPlanMode EnterWorktree ExitPlanMode ExitWorktree Glob Grep " +
    "KillShell ListMcpResourcesTool LS LSP Monitor MultiEdit NotebookEdit NotebookRead PowerShell Read ReadMcpResourceTool SendMessage Skill " +
    "SlashCommand Task TaskCreate TaskGet TaskList TaskOutput TaskStop TaskUpdate TeamCreate TeamDelete TodoWrite ToolSearch WebFetch WebSearch Write *",
);
const GENERIC_NAMES = words("code-reviewer");
const FULL_MODEL_ID = /claude-|^arn:|^(?:sonnet|opus|fable)\[1m\]$/;

function valueFaults(subject: Subject): (Fault | false)[] {
  const fault = (key: string, isValid: (value: unknown) => boolean, expected: string): Fault | false => {
    const value = field(subject, key);
    const what = `${key} is ${quoted(value ?? null)}`;
    return (
      value !== undefined &&
      !isValid(value) && {
        at: subject.offsetOf(key),
        what,
        effect: "will ignore or reject the value",
        cure: `Use ${expected}.`,
      }
    );
  };
  return [
    ...Object.entries(AGENT_CHOICES).map(([key, choices]) => {
      const isValid = (value: unknown): boolean =>
        typeof value === "string" && (choices.includes(value) || (key === "model" && FULL_MODEL_ID.test(value)));
      return fault(key, isValid, `one of ${choices.join(", ")}${key === "model" ? ", or a full model id" : ""}`);
    }),
    fault("maxTurns", Number.isInteger, "an integer"),
    fault("background", (value) => typeof value === "boolean", "true or false"),
  ];
}

const AGENT = { tools: ["claude"], roles: ["agent"] } as const;

export const CLAUDE_AGENT_RULES: readonly Rule[] = [
  {
    ...AGENT,
    id: "agent-required",
    isConfirmed: true,
    severity: "error",
    about:
      "An agent has no `name` or no `description`. A note for a README. In a plugin, a warning for the description.",
    check: (subject, { isPlugin }) => {
      // A plugin's agent is named after its file.
      if (isPlugin) {
        const fault =
          !isReadme(subject) && missingFields(subject, ["description"], "will not know when to use the agent");
        return fault && { ...fault, severity: "warning" };
      }
      const fault = missingFields(subject, ["name", "description"], "will skip the agent");
      return fault && { ...fault, severity: isReadme(subject) ? "note" : undefined };
    },
  },
  {
    ...AGENT,
    id: "agent-name",
    severity: "error",
    about: "`name` starts with `-` or holds `:`. A warning for other characters outside `a-z`, `0-9` and `-`.",
    check: (subject, { isPlugin }) => {
      const name = textField(subject, "name") ?? "";
      const isFatal = !isPlugin && /^-|:/.test(name);
      const [effect, severity] = isFatal
        ? ["will skip the agent"]
        : (["may not be able to call the agent", "warning"] as const);
      const cure = "Use lower-case letters, digits and hyphens, starting with a letter.";
      return (
        (isFatal || /[^a-z0-9-]/.test(name)) && {
          at: subject.offsetOf("name"),
          what: `the name is ${quoted(name)}`,
          effect,
          cure,
          severity,
        }
      );
    },
  },
  {
    ...AGENT,
    id: "agent-duplicate",
    severity: "error",
    about: "Two agents have the same `name`.",
    check: (subject, view) => {
      const name = textField(subject, "name");
      const first = name ? view.claimAgentName(name, subject.path) : subject.path;
      const what = `the name ${quoted(name ?? "")} is also that of ${first}`;
      return (
        first !== subject.path && {
          at: subject.offsetOf("name"),
          what,
          effect: "will load only one of them",
          cure: "Rename one.",
        }
      );
    },
  },
  {
    ...AGENT,
    id: "agent-tools",
    severity: "warning",
    about: "`tools` is not empty, but names no known tool.",
    check: (subject) => {
      const tools = toolNamesIn(field(subject, "tools"));
      const isUseless =
        tools.length > 0 && !tools.some((tool) => TOOL_NAMES.includes(tool) || tool.startsWith("mcp__"));
      const what = `tools names no known tool (${listed(tools, 3)})`;
      const own = tools.map(claudeToolFor).filter((name) => name !== undefined);
      const cure =
        own.length === tools.length
          ? setFor(subject, { tools: own })
          : "Use Claude Code's names, such as Read, Edit and Bash.";
      return isUseless && { at: subject.offsetOf("tools"), what, effect: "will leave the agent without tools", cure };
    },
  },
  {
    ...AGENT,
    id: "agent-skill-ref",
    severity: "warning",
    about: "An entry of `skills` is not in the project, or has `disable-model-invocation`.",
    check: (subject, view) =>
      toolNamesIn(field(subject, "skills")).map((name) => {
        const skill =
          view.subject(`.claude/skills/${name}/SKILL.md`) ??
          view.subject(`.claude/commands/${name}.md`) ??
          view.subject(`skills/${name}/SKILL.md`) ??
          view.skillNamed(name);
        const at = subject.offsetOf("skills");
        const effect = "will not preload it";
        // A name with a colon belongs to a Claude Code plugin, which is not in the project.
        if (!skill)
          return (
            !name.includes(":") && {
              at,
              effect,
              what: `the skill ${quoted(name)} is not in this project`,
              cure: "Add it, unless every user has it at home.",
            }
          );
        const cure = "Remove that flag from the skill, or the skill from this list.";
        return (
          field(skill, "disable-model-invocation") === true && {
            at,
            effect,
            what: `the skill ${quoted(name)} has disable-model-invocation`,
            cure,
          }
        );
      }),
  },
  {
    ...AGENT,
    id: "agent-value",
    severity: "warning",
    about:
      "`model`, `permissionMode`, `memory`, `isolation`, `effort`, `color`, `maxTurns` or `background` has a value that does not exist.",
    check: valueFaults,
  },
  {
    ...AGENT,
    id: "agent-generic-name",
    severity: "note",
    about: "`name` is `code-reviewer`, which is reported to override the agent's own prompt.",
    check: (subject) =>
      GENERIC_NAMES.includes(textField(subject, "name") ?? "") && {
        at: subject.offsetOf("name"),
        what: "the name is a generic one",
        effect: "may follow its own idea of that role instead of the prompt (unconfirmed)",
        cure: "Choose a more specific name.",
      },
  },
];
