import { groupBy } from "../../../core/lazy";
import { AGENT_KEYS, cureForKey, MISNAMED_TOOLS, SKILL_KEYS } from "../../fields/claude-keys";
import { type Fault, field, isReadme, lacks, lengthOf, quoted, type Rule, textField, type ToolView } from "../../rule";

const SKILLS = ".claude/skills/";
const LONGEST_LISTING = 1536;

function layoutFaults(view: ToolView): (Fault & { path: string })[] {
  const byName = groupBy(
    view.paths.filter((path) => path.startsWith(SKILLS)),
    (path) => path.split("/")[2] ?? "",
  );
  return [...byName].flatMap(([name, files]): (Fault & { path: string })[] => {
    const [first = ""] = files;
    const main = `${SKILLS}${name}/SKILL.md`;
    const effect = "will not load it as a skill";
    if (first === SKILLS + name) {
      const cure = `Move it to ${name.replace(/\.md$/, "")}/SKILL.md.`;
      return name.endsWith(".md") && !isReadme({ path: first })
        ? [{ path: first, what: "it lies loose in the skills folder", effect, cure }]
        : [];
    }
    if (name === "synced")
      return [
        {
          path: files.includes(main) ? main : first,
          what: 'the folder name "synced" is reserved',
          effect,
          cure: "Rename the folder.",
        },
      ];
    if (files.includes(main) || view.exists(`${SKILLS}${name}/.claude-plugin/plugin.json`)) return [];
    const grouped = files.filter((path) => path.endsWith("/SKILL.md"));
    if (grouped.length > 0)
      return grouped.map((path) => ({
        path,
        what: `it lies in the group folder ${name}`,
        effect,
        cure: `Move its folder up to ${SKILLS}.`,
      }));
    const misplaced = files.find((path) => /\/skill\.md$/i.test(path) || path === `${SKILLS}${name}/${name}.md`);
    if (misplaced)
      return [
        {
          path: misplaced,
          what: "its folder has no file named exactly SKILL.md",
          effect,
          cure: `Move it to ${name}/SKILL.md.`,
        },
      ];
    return [
      {
        path: first,
        what: `the folder ${name} has no SKILL.md`,
        effect,
        cure: "Add one, unless the folder only holds shared files.",
        severity: "warning",
      },
    ];
  });
}

const INVOCABLE = { tools: ["claude"], roles: ["skill", "command"] } as const;

export const CLAUDE_SKILL_RULES: readonly Rule[] = [
  {
    id: "skill-layout",
    isConfirmed: true,
    severity: "error",
    tools: ["claude"],
    roles: ["skill"],
    about:
      "A loose `skills/x.md`, a misnamed `SKILL.md`, or a folder named `synced`. A warning for a folder with only shared files.",
    checkPaths: layoutFaults,
  },
  {
    id: "skill-description",
    isConfirmed: true,
    severity: "warning",
    tools: ["claude"],
    roles: ["skill"],
    about: "A skill has no `description`, or that and `when_to_use` pass 1,536 characters.",
    check: (subject) => {
      if (lacks(subject, "description")) {
        return {
          what: "it has no description",
          effect: "will use the first paragraph to decide when to load it",
          cure: "Add `description:` to the frontmatter, between two `---` lines that start on line 1.",
          topic: "required",
        };
      }
      const length = lengthOf(textField(subject, "description")) + lengthOf(textField(subject, "when_to_use"));
      const what = `description and when_to_use have ${length} characters`;
      return (
        length > LONGEST_LISTING && {
          at: subject.offsetOf("description"),
          what,
          effect: "will cut them at 1,536",
          cure: "Shorten them.",
        }
      );
    },
  },
  {
    ...INVOCABLE,
    id: "skill-unreachable",
    severity: "warning",
    about: "`disable-model-invocation: true` together with `user-invocable: false`.",
    check: (subject) =>
      field(subject, "disable-model-invocation") === true &&
      field(subject, "user-invocable") === false && {
        at: subject.offsetOf("user-invocable"),
        what: "neither the user nor the model may invoke it",
        effect: "will never run it",
        cure: "Remove disable-model-invocation or user-invocable.",
      },
  },
  {
    ...INVOCABLE,
    id: "skill-fork",
    severity: "warning",
    about: "`context` is not `fork`, or `agent` is set without it.",
    check: (subject) => {
      const context = field(subject, "context");
      const effect = "will run it in the main conversation";
      const cure = "Write `context: fork`, or remove the key.";
      if (context !== undefined)
        return (
          context !== "fork" && { at: subject.offsetOf("context"), what: `context is ${quoted(context)}`, effect, cure }
        );
      return (
        lacks(subject, "context") &&
        field(subject, "agent") !== undefined && {
          at: subject.offsetOf("agent"),
          what: "agent is set without context: fork",
          effect,
          cure,
        }
      );
    },
  },
  {
    id: "command-shadowed",
    severity: "warning",
    tools: ["claude"],
    roles: ["command"],
    about: "A skill has the command's name.",
    check: ({ path }, view) => {
      const name = path.slice(".claude/commands/".length, -".md".length);
      return (
        view.subject(`${SKILLS}${name}/SKILL.md`) && {
          what: `a skill is also named ${quoted(name)}`,
          effect: "will run the skill instead",
          cure: "Rename one.",
        }
      );
    },
  },
  {
    id: "unknown-key",
    severity: "note",
    tools: ["claude"],
    roles: ["agent", "skill", "command"],
    about: "A frontmatter key that Claude Code does not know.",
    check: (subject) => {
      const known = subject.role === "agent" ? AGENT_KEYS : SKILL_KEYS;
      const unknown = Object.keys(subject.fields ?? {}).filter((key) => !known.includes(key) && key !== "override");
      return unknown.slice(0, 10).map((key) => {
        const it = unknown.length > 1 ? "each" : "it";
        const removal = `Remove ${it}${subject.hasOverrides ? `, or move ${it} under the \`override\` of the tool that reads it` : ""}.`;
        const isLimit = subject.role === "agent" && (MISNAMED_TOOLS.test(key) || /^disallowed/i.test(key));
        const opensUp = isLimit && MISNAMED_TOOLS.test(key) && lacks(subject, "tools");
        return {
          at: subject.offsetOf(key),
          what: `the key ${quoted(key)} is unknown`,
          inList: { item: quoted(key), sentence: "the keys … are unknown" },
          effect: opensUp
            ? "will ignore it, and give the agent every tool"
            : unknown.length > 1
              ? "will ignore each"
              : "will ignore it",
          cure: cureForKey(key, known, removal),
          severity: isLimit ? "warning" : undefined,
          topic: isLimit ? "fields" : "keys",
        };
      });
    },
  },
];
