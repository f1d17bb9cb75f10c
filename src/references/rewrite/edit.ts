import { commonEnds } from "../../core/text/diff";
import type { Origin, SourceEdit } from "../../core/text/origin";
import type { Mention, Name } from "../names/name";

/** What can stand in a command or an import without quotes. A file's name is users' text, and a hook would run it. */
const PLAIN = /^(?!-)[\p{L}\p{N}\p{M}_./:@+-]+$/u;

function canStand({ style, name }: Mention, written: string): boolean {
  // What the old name had can stand there too, such as a glob's stars.
  const replacement = written.replace(/[\\*?{},<>[\] ]/g, (mark) => (name.written.text.includes(mark) ? "/" : mark));
  // YAML takes no plain value that starts so, and a span that runs a script takes no space.
  if ((style === "glob" && written.startsWith("@")) || /^\.\/.* /.test(replacement)) return false;
  return (
    style === "link" ||
    PLAIN.test(style === "command" ? replacement.replace(/^run(?:-script)? /, "") : replacement) ||
    (style === "span" && /^[\p{L}\p{N}\p{M}_./@+()[\] -]+$/u.test(replacement))
  );
}

/** The definition of the variable that holds all of a name. */
export function variableOf({ written }: Name): Origin | undefined {
  const [piece, other] = written.pieces;
  return other || piece?.form !== "reference" ? undefined : piece.via?.find(({ kind }) => kind === "variable");
}

/** Where a name is written in a source: in the text, or in such a variable. */
export function originOf(name: Name): Origin | undefined {
  const [{ written }, definition] = [name, variableOf(name)];
  const at = definition?.source.text.slice(definition.start, definition.end).indexOf(written.text) ?? -1;
  if (!definition || at === -1) return written.origin;
  return { source: definition.source, start: definition.start + at, end: definition.start + at + written.text.length };
}

/** The edit of the source that turns the name into its replacement. Nothing if the part that changes is not written there. */
export function rewriting(mention: Mention, replacement: string): SourceEdit | undefined {
  if (!canStand(mention, replacement)) return undefined;
  const { name, origin } = mention;
  const { text } = name.written;
  const spelled = origin.source.text.slice(origin.start, origin.end);
  const [kept] = commonEnds(text, replacement);
  // The start of a path may come from a variable, such as the folder of the tool's skills.
  const tail = spelled === text ? text : text.slice(text.lastIndexOf("/", kept - 1) + 1);
  if (!spelled.endsWith(tail)) return undefined;
  return { ...origin, start: origin.end - tail.length, text: replacement.slice(text.length - tail.length) };
}
