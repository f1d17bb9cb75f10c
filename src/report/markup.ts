import type { Phrase } from "../core/findings/phrase";
import { formatLocation, type Location } from "../core/text/origin";
import { visible, visibleLine } from "../core/text/visible";

export type LinkTo = (location: Location) => string | undefined;

function backticks(text: string, least: number): string {
  let longest = 0;
  for (const [run] of text.matchAll(/`+/g)) longest = Math.max(longest, run.length);
  return "`".repeat(Math.max(least, longest + 1));
}

/** A fence ends at the first backtick run that is as long, so it must be longer than any inside. */
export function fenced(text: string, language = "text"): string {
  const fence = backticks(text, 3);
  return `${fence}${language}\n${text === "" || text.endsWith("\n") ? text : `${text}\n`}${fence}`;
}

export function code(text: string): string {
  const shown = visibleLine(text);
  const ticks = backticks(shown, 1);
  const padding = /^[` ]|[` ]$/.test(shown) ? " " : "";
  return ticks + padding + shown + padding + ticks;
}

/** Text that may hold users' words. A word that could be markup, a link or a mention becomes code. */
export function prose(text: string): string {
  return visibleLine(text).replace(
    /`([^`]+)`|[^\s`]+|`/g,
    (word, quoted: string | undefined, at: number, all: string) => {
      if (quoted === undefined && !/[`@#<>[\]*_~\\|&$]|:\w|:\/\/|www\.|GH-\d/i.test(word)) return word;
      const [, core = word, ending = ""] =
        quoted === undefined ? (/^(.+?)([.,;:]?)$/s.exec(word) ?? []) : [word, quoted];
      // Two spans that touch would read as one longer run of backticks.
      const gap = at > 0 && !/[\s(]/.test(all.charAt(at - 1)) ? " " : "";
      return gap + code(core) + ending;
    },
  );
}

/** A note's first lines are prose, and its indented ones are meant to be copied. */
export function noteMarkdown(note: string): string {
  const lines = note.split("\n");
  const words = lines.filter((line) => !line.startsWith("  "));
  const copy = lines.filter((line) => line.startsWith("  "));
  return [
    prose(words.join(" ")),
    ...(copy.length > 0 ? [fenced(visible(copy.map((line) => line.slice(2)).join("\n")))] : []),
  ].join("\n\n");
}

export function phraseMarkdown(phrase: Phrase, linkTo?: LinkTo): string {
  const parts = phrase.map((part) => {
    if (typeof part === "string") return part;
    if ("command" in part) return code(part.command);
    if ("code" in part) return code(part.code);
    if ("url" in part) return `[${part.text}](${part.url})`;
    if ("strong" in part) return `**${part.strong}**`;
    const text = code(formatLocation(part));
    const url = linkTo?.(part);
    return url === undefined ? text : `[${text}](${url})`;
  });
  return parts.join("");
}

export function folded(summary: string, body: string): string {
  return `<details><summary>${summary}</summary>\n\n${body}\n\n</details>`;
}

/** Takes whole blocks while they fit, so that no fence is ever cut. */
export class Budget {
  readonly blocks: string[] = [];

  constructor(private left: number) {}

  get room(): number {
    return this.left;
  }

  add(block: string, reserve = 0): boolean {
    const size = Buffer.byteLength(block) + 2;
    if (size > this.left - reserve) return false;
    this.left -= size;
    this.blocks.push(block);
    return true;
  }
}
