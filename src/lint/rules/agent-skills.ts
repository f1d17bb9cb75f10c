import type { Tool } from "../../agents/tools";
import { folderOf, nameOf } from "../../core/paths";
import { commonEnds } from "../../core/text/diff";
import { type Faults, lacks, lengthOf, quoted, type Rule, textField, type ToolView } from "../rule";
import { finderOfLineAfter, type Subject } from "../subject";

export const LONGEST_NAME = 64;
const LONGEST = { description: 1024, compatibility: 500 };
const ADVISED_LINES = 500;
const firstLineTooMany = finderOfLineAfter(ADVISED_LINES);

/** The other tools' folders from which a tool loads skills too, and may prefer them. */
const ALSO_READ: Partial<Record<Tool, readonly string[]>> = { gemini: [".agents"], opencode: [".claude", ".agents"] };

function shadowFaults(subject: Subject, view: ToolView): Faults {
  const { path, tool, text } = subject;
  const gist = (copy: string): string => copy.replace(/\.(?:claude|agents|codex|gemini|opencode)\//g, "");
  const rival = (ALSO_READ[tool] ?? [])
    .flatMap((folder) => view.subject(path.replace(/^[^/]+\/skills?/, `${folder}/skills`)) ?? [])
    .find((other) => other.text.text !== text.text && gist(other.text.text) !== gist(text.text));
  return (
    rival && {
      at: Math.min(commonEnds(text.text, rival.text.text)[0], text.text.length - 1),
      what: `the skill differs from ${rival.path}`,
      effect: tool === "gemini" ? "will load that copy in place of its own" : "may load that copy in place of its own",
      cure: "Give the skill the same text for these tools, and say in words what only one of them should do.",
    }
  );
}

export const AGENT_SKILLS_RULES: readonly Rule[] = [
  {
    id: "skill-shadowed",
    severity: "warning",
    isConfirmed: true,
    tools: ["gemini", "opencode"],
    roles: ["skill"],
    about: "A skill differs from its copy in another tool's folder, which this tool reads too.",
    check: shadowFaults,
  },
  {
    id: "spec-name",
    severity: "warning",
    isConfirmed: true,
    roles: ["skill"],
    about:
      "`name` is missing, over 64 characters, or not lower-case letters and digits joined by single hyphens. An error if it is missing for OpenCode; Claude Code and Codex need none.",
    check: (subject) => {
      const name = textField(subject, "name");
      const effect = "may reject the skill, since the Agent Skills standard does";
      const isFatal = subject.tool === "opencode" && textField(subject, "name") === undefined;
      // Codex and Claude Code go by the folder, and Gemini has a rule of its own.
      if (lacks(subject, "name"))
        return (
          subject.tool !== "codex" &&
          subject.tool !== "claude" &&
          subject.tool !== "gemini" && {
            topic: "required",
            severity: isFatal ? "error" : undefined,
            what: "it has no name",
            effect: isFatal ? "will not load the skill" : effect,
            cure: `Add \`name: ${nameOf(folderOf(subject.path))}\` to the frontmatter.`,
          }
        );
      const isBad = name !== undefined && (name.length > LONGEST_NAME || !/^[a-z0-9]+(?:-[a-z0-9]+)*$/.test(name));
      return (
        isBad && {
          at: subject.offsetOf("name"),
          what: `the name is ${quoted(name)}`,
          effect,
          cure: "Use up to 64 lower-case letters, digits and single hyphens.",
        }
      );
    },
  },
  {
    id: "spec-name-folder",
    severity: "warning",
    roles: ["skill"],
    about: "`name` differs from the skill's folder.",
    check: (subject) => {
      const name = textField(subject, "name");
      const folder = nameOf(folderOf(subject.path));
      if (!name || name === folder) return false;
      return {
        at: subject.offsetOf("name"),
        what: `the name ${quoted(name)} is not the folder's, ${quoted(folder)}`,
        effect: "may know the skill by the other one",
        cure: "Make them equal.",
      };
    },
  },
  {
    id: "spec-length",
    severity: "warning",
    roles: ["skill"],
    about:
      "`description` is over 1,024 characters, or `compatibility` over 500. Claude Code takes a longer description.",
    check: (subject) =>
      Object.entries(LONGEST).map(([key, most]) => {
        const text = textField(subject, key) ?? "";
        // Claude Code has a limit of its own.
        if (subject.tool === "claude" && key === "description") return false;
        if (text.length <= most || lengthOf(text) <= most) return false;
        return {
          at: subject.offsetOf(key),
          what: `${key} has ${lengthOf(text)} characters`,
          effect: "may cut it or reject the skill",
          cure: `Shorten it to ${most}.`,
        };
      }),
  },
  {
    id: "skill-long",
    isToldOnce: true,
    severity: "note",
    roles: ["skill"],
    about: "`SKILL.md` is over 500 lines.",
    check: (subject) => {
      const at = firstLineTooMany(subject.text);
      return (
        at !== undefined && {
          at,
          what: `the skill is over ${ADVISED_LINES} lines`,
          effect: "will load all of it on every use",
          cure: "Move detail into files beside it.",
        }
      );
    },
  },
];
