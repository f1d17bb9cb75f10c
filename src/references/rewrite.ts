import { ancestorsOf, climbsOut, isWithin, nameOf, normalisePath, relativePath } from "../core/paths";
import { commonEnds } from "../core/text/diff";
import type { Origin, SourceEdit } from "../core/text/origin";
import { urlPath } from "../core/text/url";
import type { FormerMatch } from "./lost-paths";
import type { Name } from "./names/name";

/** What can stand in a command or an import without quotes. A file's name is users' text, and a hook would run it. */
const PLAIN = /^(?!-)[\p{L}\p{N}\p{M}_./:@+-]+$/u;

function pathFrom({ value, style, folder }: Name, { named, from }: FormerMatch, to: string): string {
  if (from === undefined) {
    const above = named.slice(0, -normalisePath(value).length);
    return to.startsWith(above) ? to.slice(above.length) : value.includes("/") ? to : nameOf(to);
  }
  if (value.startsWith("/")) return `/${to}`;
  const staysRelative = folder !== undefined || style === "link" || style === "import" || /^\.\.?\//.test(value);
  const start = staysRelative ? from : ([from, ...ancestorsOf(from)].find((folder) => isWithin(folder, to)) ?? "");
  return relativePath(start, to);
}

/** The new path, spelt the way the old one was. */
export function respell(name: Name, match: FormerMatch, to: string): string | undefined {
  const path = pathFrom(name, match, to);
  const dotted = name.value.startsWith("./") && !climbsOut(path) ? `./${path}` : path;
  if (name.style !== "link") return dotted;
  const isEscaped = name.written.text !== name.value;
  return isEscaped ? urlPath(dotted) : dotted.replace(/[\s()<>[\]#?%\\`"]/g, urlPath);
}

function canStand({ style, needsRun }: Name, replacement: string): boolean {
  return (
    style === "link" ||
    PLAIN.test(needsRun ? replacement.replace("run ", "") : replacement) ||
    (style === "span" && /^[\p{L}\p{N}\p{M}_./@+()[\] -]+$/u.test(replacement))
  );
}

/** Where a name is written in a source: in the text, or in the variable that holds all of it. */
export function originOf({ written }: Name): Origin | undefined {
  const [piece, other] = written.pieces;
  const definition = other ? undefined : piece?.via?.find(({ kind }) => kind === "variable");
  const at =
    piece?.form === "reference" && definition
      ? definition.source.text.slice(definition.start, definition.end).indexOf(written.text)
      : -1;
  if (!definition || at === -1) return written.origin;
  return { source: definition.source, start: definition.start + at, end: definition.start + at + written.text.length };
}

/** The edit of the source that turns the name into its replacement. Nothing if the part that changes is not written there. */
export function rewriting(name: Name, origin: Origin, replacement: string): SourceEdit | undefined {
  if (!canStand(name, replacement)) return undefined;
  const { text } = name.written;
  const spelled = origin.source.text.slice(origin.start, origin.end);
  const [kept] = commonEnds(text, replacement);
  // The start of a path may come from a variable, such as the folder of the tool's skills.
  const tail = spelled === text ? text : text.slice(Math.min(kept, text.length - 1));
  if (!spelled.endsWith(tail)) return undefined;
  return { ...origin, start: origin.end - tail.length, text: replacement.slice(text.length - tail.length) };
}
