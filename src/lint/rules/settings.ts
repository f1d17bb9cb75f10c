import { isMap } from "../../core/formats/data";
import { formatName, formatOf, parseText, SyntaxFault } from "../../core/formats/parse";
import { libraries } from "../../core/libraries";
import { findConflict } from "../../core/text/conflicts";
import { withoutBom } from "../../core/text/encoding";
import { holdsUnknown } from "../../core/text/placeholders";
import { fieldFaults, TYPE_RULE } from "../fields/check";
import type { Faults, Rule } from "../rule";
import type { Subject } from "../subject";

function syntaxFault({ path, tool, text, data }: Subject): Faults {
  const format = formatOf(path);
  if (
    !format ||
    path.endsWith("mcp.json") ||
    path.includes("/policies/") ||
    holdsUnknown(text.text) ||
    findConflict(text.text, "outside-fences") !== undefined
  )
    return false;
  // Gemini takes comments, but no trailing comma. Only OpenCode and Kilo take an empty file for no settings.
  const plain = withoutBom(tool === "gemini" ? libraries.jsonc().stripComments(text.text, " ") : text.text);
  if (plain.trim() === "" && tool !== "gemini") return false;
  const effect = tool === "claude" ? "will ignore all of it" : "will not start";
  try {
    parseText(plain, format === "json" && (tool === "opencode" || tool === "kilocode") ? "jsonc" : format);
    return !isMap(data?.data) && { what: "it does not hold a map", effect, cure: "Write it as `{ ... }`." };
  } catch (thrown) {
    if (!(thrown instanceof SyntaxFault)) throw thrown;
    return {
      at: Math.min(thrown.offset, plain.trimEnd().length - 1),
      what: `it is not valid ${formatName(format)} (${thrown.message})`,
      effect,
      cure: "Correct the syntax.",
    };
  }
}

export const SETTINGS_RULES: readonly Rule[] = [
  {
    id: TYPE_RULE,
    severity: "error",
    isConfirmed: true,
    roles: ["agent", "skill", "command", "mcp", "settings"],
    about:
      "A field of an agent, skill, command, server or settings file has a type or value that the tool does not take. A warning where it only ignores the value.",
    check: (subject, setting) => fieldFaults(subject, setting, TYPE_RULE),
  },
  {
    id: "settings-syntax",
    severity: "error",
    isConfirmed: true,
    roles: ["mcp", "settings"],
    about: "A settings file does not parse.",
    check: syntaxFault,
  },
];
