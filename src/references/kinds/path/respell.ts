import { ancestorsOf, climbsOut, isWithin, nameOf, normalisePath, relativePath } from "../../../core/paths";
import { urlPath } from "../../../core/text/url";
import type { Name } from "../../names/name";
import type { FormerMatch } from "./lost-paths";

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
