import { TOOLS } from "../../agents/tools";
import { isMap } from "../../core/formats/data";
import type { Format } from "../../core/formats/locate";
import { formatName, formatOf, parseText, SyntaxFault } from "../../core/formats/parse";
import { libraries } from "../../core/libraries";
import { findConflict } from "../../core/text/conflicts";
import { withoutBom } from "../../core/text/encoding";
import { holdsUnknown } from "../../core/text/placeholders";
import { fieldFaults, TYPE_RULE } from "../fields/check";
import type { Fault, Faults, Rule } from "../rule";
import type { Subject } from "../subject";

function faultOfSyntax(text: string, format: Format, effect: string): Fault | false {
  try {
    parseText(text, format);
    return false;
  } catch (thrown) {
    if (!(thrown instanceof SyntaxFault)) throw thrown;
    const what = `it is not valid ${formatName(format)} (${thrown.message})`;
    return { at: Math.min(thrown.offset, text.trimEnd().length - 1), what, effect, cure: "Correct the syntax." };
  }
}

function syntaxFault({ path, tool, role, text, data }: Subject): Faults {
  const format = formatOf(path);
  if (
    !format ||
    (tool === "claude" && role === "mcp") ||
    (tool === "kilocode" && path.endsWith("mcp.json")) ||
    path.includes("/policies/") ||
    holdsUnknown(text.text) ||
    findConflict(text.text, "outside-fences") !== undefined
  )
    return false;
  // Gemini takes comments, but no trailing comma. Only OpenCode and Kilo take an empty file for no settings.
  const plain = withoutBom(tool === "gemini" ? libraries.jsonc().stripComments(text.text, " ") : text.text);
  if (plain.trim() === "" && tool !== "gemini") return false;
  const effect = tool === "claude" || TOOLS[tool].knownBy !== "loader" ? "will ignore all of it" : "will not start";
  const isLenient = format === "json" && ["opencode", "kilocode", "cursor", "copilot"].includes(tool);
  return (
    faultOfSyntax(plain, isLenient ? "jsonc" : format, effect) ||
    (!isMap(data?.data) && { what: "it does not hold a map", effect, cure: "Write it as `{ ... }`." })
  );
}

/** For a folder from which a tool loads only TOML. Markdown there was meant to load too; any other file is a helper. */
export function tomlFault({ path, text }: Subject, effect: string, cure: string): Fault | false {
  if (!path.endsWith(".toml")) return path.endsWith(".md") && { what: `${path} is not TOML`, effect, cure };
  return faultOfSyntax(withoutBom(text.text), "toml", effect);
}

export const SETTINGS_RULES: readonly Rule[] = [
  {
    id: TYPE_RULE,
    severity: "error",
    isConfirmed: true,
    roles: ["agent", "skill", "command", "mcp", "settings"],
    about:
      "A field of an agent, skill, command, server or settings file has a type or value that the tool does not take. A warning where it only ignores the value.",
    check: (subject, view) => fieldFaults(subject, view, TYPE_RULE),
  },
  {
    id: "settings-syntax",
    severity: "error",
    isConfirmed: true,
    roles: ["mcp", "settings", "manifest", "marketplace"],
    about: "A settings file does not parse.",
    check: syntaxFault,
  },
];
