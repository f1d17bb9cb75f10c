import { ancestorsOf, climbsOut, folderOf, isWithin, nameOf, normalisePath, relativePath } from "../../../core/paths";
import { urlPath } from "../../../core/text/url";
import type { Mention } from "../../names/name";
import type { FormerMatch } from "./lost-paths";
import type { PathName } from "./read";

/** A link's label shows an address's escapes as they are, and takes these underscores for emphasis. */
const READS_OTHERWISE = /%|\b_.*_\b/;

function pathFrom({ name: { value, place }, style }: Mention, { named, from }: FormerMatch, to: string): string {
  if (from === undefined) {
    const above = named.slice(0, -normalisePath(value).length);
    if (to.startsWith(above)) return to.slice(above.length);
    // A command that worked was run from there.
    return !value.includes("/") ? nameOf(to) : style === "command" ? relativePath(normalisePath(above), to) : to;
  }
  // A reader tries the folders above too, and a program does not.
  const staysRelative = place !== undefined || /^\.\.?\//.test(value) || /^(?:link|import|command|word)$/.test(style);
  const nearest = [from, ...ancestorsOf(from)].find((folder) => isWithin(folder, to)) ?? "";
  return value.startsWith("/") ? `/${relativePath(nearest, to)}` : relativePath(staysRelative ? from : nearest, to);
}

/** The new path, spelt the way the old one was. */
export function respell(mention: Mention<PathName>, match: FormerMatch, to: string): string | undefined {
  const { name, style } = mention;
  // An entry of a tree can take another name, but no other parent.
  const parent = match.named.slice(0, -normalisePath(name.written.text).length);
  if (style === "entry")
    return to.startsWith(parent) && folderOf(to) === folderOf(match.named) ? to.slice(parent.length) : undefined;
  const path = pathFrom(mention, match, to) || ".";
  // A plugin is installed without what lies around it.
  if (name.place?.base === "plugin" && climbsOut(path)) return undefined;
  const needsDot = name.value.startsWith("./") || (name.isProgram === true && !path.includes("/"));
  const dotted = needsDot && !climbsOut(path) ? `./${path}` : path;
  const [backslash] = /\\+/.exec(name.written.text) ?? [];
  if (backslash) return dotted.replaceAll("/", backslash);
  if (style !== "link") return dotted;
  const isEscaped = !name.value.endsWith(name.written.text);
  const address = isEscaped ? urlPath(dotted) : dotted.replace(/[\s()<>[\]#?%\\`"]/g, urlPath);
  if (!name.asLabel) return address;
  const label = name.asLabel(address);
  return READS_OTHERWISE.test(label) && !READS_OTHERWISE.test(name.written.text) ? undefined : label;
}
