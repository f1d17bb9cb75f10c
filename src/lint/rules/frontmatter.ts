import { outsideCode } from "../../agents/prose";
import { CONFLICT_RULE, findConflict } from "../../core/text/conflicts";
import { BOM } from "../../core/text/encoding";
import { type Fault, PROSE, type Rule } from "../rule";
import type { Subject } from "../subject";

const DOCUMENTS = ["agent", "skill", "command"] as const;
const SECTION_TAG = /^[ \t]*<!--[ \t]*\/?agent:[ \t]*\S+[ \t]*-->[ \t]*$/m;

function brokenYaml({ tool, role, text }: Subject): Pick<Fault, "effect" | "severity"> {
  const isReadAnyway =
    tool === "gemini" && role === "skill" && /^name:.*\S/m.test(text.text) && /^description:.*\S/m.test(text.text);
  if (isReadAnyway) return { effect: "will read only the name and the description", severity: "warning" };
  return {
    effect:
      role === "agent" || (role === "skill" && tool !== "claude")
        ? `will skip the ${role}`
        : `will load the ${role} without any of its metadata`,
  };
}

export const FRONTMATTER_RULES: readonly Rule[] = [
  {
    id: "fm-invalid",
    isConfirmed: true,
    severity: "error",
    about: "The frontmatter is not YAML, even with its one-line values quoted.",
    roles: DOCUMENTS,
    check: (subject) =>
      subject.frontmatter.state === "invalid" && {
        at: subject.offsetOfBrokenLine(),
        what: "the frontmatter is not valid YAML",
        ...brokenYaml(subject),
        cure: "Correct the YAML. If a variable's value breaks it, take the quote or colon out of that value.",
      },
  },
  {
    id: "fm-loose",
    severity: "warning",
    about: "The frontmatter parses only once its one-line values are quoted.",
    roles: DOCUMENTS,
    check: (subject) =>
      subject.frontmatter.state === "loose" && {
        at: subject.offsetOfBrokenLine(),
        what: "a frontmatter value needs quotes",
        effect: "will have to guess, and may drop the file",
        cure: "Put the value in double quotes.",
      },
  },
  {
    id: "fm-bom",
    isConfirmed: true,
    severity: "warning",
    about: "A byte-order mark stands before the frontmatter. An error for Codex.",
    roles: DOCUMENTS,
    check: ({ text, tool }) => {
      const isFatal = tool === "codex";
      return (
        text.text.startsWith(`${BOM}---`) && {
          what: "a byte-order mark (BOM) stands before the frontmatter",
          effect: isFatal ? "will not load the file" : "may ignore the file in older versions",
          cure: "Save the source as UTF-8 without a BOM.",
          severity: isFatal ? "error" : undefined,
        }
      );
    },
  },
  {
    id: CONFLICT_RULE,
    severity: "error",
    about: "The file has a merge's conflict markers, outside a code fence.",
    isGeneral: true,
    roles: [...PROSE, "mcp", "settings", "manifest", "marketplace"],
    check: ({ text }) => {
      const at = findConflict(text.text, "outside-fences");
      return (
        at !== undefined && {
          at,
          what: "this line is a conflict marker",
          effect: "will get both sides of the merge",
          cure: "Resolve the conflict.",
        }
      );
    },
  },
  {
    id: "source-leftover",
    severity: "warning",
    about: "The file still has an `override:` key or an `<!-- agent:x -->` line.",
    roles: [...DOCUMENTS, "instructions"],
    check: (subject) => {
      const { text } = subject.text;
      const tag =
        subject.path.endsWith(".md") && text.includes("<!--") && SECTION_TAG.test(text)
          ? outsideCode(text).search(SECTION_TAG)
          : -1;
      const cure = "Remove it, or keep the file among the sources that Agloom transforms.";
      return [
        subject.fields?.override !== undefined && {
          at: subject.offsetOf("override"),
          what: "`override:` was not applied",
          effect: "will not get its own values",
          cure,
        },
        tag !== -1 && {
          at: tag,
          what: "an agent section was not applied",
          effect: "will read the text that is meant for other tools",
          cure,
        },
      ];
    },
  },
];
