import { folderOf, nameOf } from "../../core/paths";
import { lacks, lengthOf, quoted, type Rule, textField } from "../rule";

export const LONGEST_NAME = 64;
const LONGEST = { description: 1024, compatibility: 500 };
const ADVISED_LINES = 500;

export const AGENT_SKILLS_RULES: readonly Rule[] = [
  {
    id: "spec-name",
    severity: "warning",
    roles: ["skill"],
    about: "`name` is missing, over 64 characters, or not lower-case letters and digits joined by single hyphens.",
    check: (subject) => {
      const name = textField(subject, "name");
      const effect = "may reject the skill, since the Agent Skills standard does";
      if (lacks(subject, "name"))
        return {
          what: "the skill has no name",
          effect,
          cure: `Add \`name: ${nameOf(folderOf(subject.path))}\` to the frontmatter.`,
        };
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
    about: "`description` is over 1,024 characters, or `compatibility` over 500.",
    check: (subject) =>
      Object.entries(LONGEST).map(([key, most]) => {
        const text = textField(subject, key) ?? "";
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
    severity: "note",
    roles: ["skill"],
    about: "`SKILL.md` is over 500 lines.",
    check: (subject) => {
      const at = subject.offsetAfterLines(ADVISED_LINES);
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
