import type { FileReport } from "../core/report";
import { formatLocation, type Location } from "../core/text/origin";
import { shellWord } from "../core/text/wording";
import { visibleLine } from "./visible";

/** Words of ours, a place, a command, users' text, a link or a label. Each format shows them in its own way. */
export type Phrase = readonly (
  | string
  | Location
  | { readonly command: string }
  | { readonly code: string }
  | { readonly text: string; readonly url: string }
  | { readonly strong: string }
)[];

function oneLine(script: string): string {
  return script
    .trim()
    .replace(/\s*\\\n\s*|(?<=&&|\|)\s*\n\s*/g, " ")
    .replace(/\s*\n\s*/g, "; ");
}

function generateFlag(generate: string | undefined): string {
  return generate === undefined ? "" : ` --generate ${shellWord(oneLine(generate))}`;
}

/** Without the flag, a command that some advice names would find nothing generated. */
export function withGenerate(advice: string, generate: string | undefined): string {
  return advice.replace(/`(agloom-drift (?:check|fix|adopt)[^`]*)`/g, (all, call: string) =>
    call.includes("--generate") ? all : `\`${call}${generateFlag(generate)}\``,
  );
}

export function command(
  name: string,
  { folder, base, generate }: Pick<FileReport, "folder" | "base" | "generate">,
): { command: string } {
  return {
    command: `agloom-drift ${name}${folder ? ` ${shellWord(folder)}` : ""}${base ? ` --base ${base.slice(0, 12)}` : ""}${generateFlag(generate)}`,
  };
}

function plainPart(part: Phrase[number]): string {
  if (typeof part === "string") return part;
  if ("command" in part) return `\`${part.command}\``;
  if ("code" in part) return part.code;
  if ("url" in part) return `${part.text} (${part.url})`;
  return "strong" in part ? part.strong : formatLocation(part);
}

export function plainText(phrase: Phrase): string {
  return phrase.map((part) => visibleLine(plainPart(part))).join("");
}

/** The generator's own command, for the folder in which the reader is. */
export function ownCommand({ regenerate, folder }: Pick<FileReport, "regenerate" | "folder">): string | undefined {
  const line = regenerate && oneLine(regenerate);
  return line && folder ? `(cd ${shellWord(folder)} && ${line})` : line;
}
