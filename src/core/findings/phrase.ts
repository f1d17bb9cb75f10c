import { formatLocation, type Location } from "../text/origin";
import { visibleLine } from "../text/visible";
import { shellWord } from "../text/wording";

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

/** What a call of our command needs to reach one project from where the reader is. */
export interface ProjectCall {
  /** The project's folder, if that is not the current one. */
  readonly folder?: string | undefined;
  /** The commit that it needs as its `--base` to see all of the drift. */
  readonly base?: string | undefined;
  readonly generate?: string | undefined;
}

export function command(name: string, { folder, base, generate }: ProjectCall): { command: string } {
  const words = [
    name,
    folder && shellWord(folder),
    base && `--base ${base.slice(0, 12)}`,
    generate !== undefined && `--generate ${shellWord(oneLine(generate))}`,
  ];
  return { command: `agloom-drift ${words.filter(Boolean).join(" ")}` };
}

/** The same in backticks, for plain text. */
export function commandText(name: string, call: ProjectCall): string {
  return plainPart(command(name, call));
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
export function ownCommand(regenerate: string | undefined, { folder }: ProjectCall): string | undefined {
  const line = regenerate && oneLine(regenerate);
  return line && folder ? `(cd ${shellWord(folder)} && ${line})` : line;
}
