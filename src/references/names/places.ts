import { joinPath, normalisePath } from "../../core/paths";
import { holdsUnknown, splitAtPlaceholders, unknownOf } from "../../core/text/placeholders";
import type { Place } from "./piece";

const FOLDER_VARIABLE =
  /^"?(?:\$\{?\w*(?:PROJECT|(SKILL)|REPO|(PLUGIN))_(?:DIR|ROOT)(?::-\.)?\}?|\$\{workspace(?:Folder|Root)\}|\$\(git rev-parse --show-toplevel\))"?(?:\/|$)/;
const CURRENT_FOLDER = /^"?\$(?:\{?PWD\}?|\(pwd\))"?\//;
const LONGEST_FOLDER = 500;
const MOST_READINGS = 4;

export const NOWHERE: Place = { folders: [] };

/** What happens there is not about the repository. */
export const SCRATCH: Place = { folders: [] };

export interface Anchor {
  /** Of the variable and its slash. */
  readonly length: number;
  readonly place: Place | undefined;
}

/** The variable for a folder that a path starts with. */
export function anchorOf(text: string): Anchor | undefined {
  const [before, placeholder = "", rest = ""] = splitAtPlaceholders(text);
  if (before === "" && unknownOf(placeholder)?.kind === "project-dir" && /^\/|^$/.test(rest))
    return { length: placeholder.length + 1, place: { base: "project", folders: [""] } };
  const [current] = CURRENT_FOLDER.exec(text) ?? [];
  if (current) return { length: current.length, place: undefined };
  const [all, skill, plugin] = FOLDER_VARIABLE.exec(text) ?? [];
  const base = skill ? "skill" : plugin ? "plugin" : "project";
  return all === undefined ? undefined : { length: all.length, place: { base, folders: [""] } };
}

/** Where `cd` goes. `mayStartAfresh`: examples on separate lines are often each meant from the start. */
export function entering(from: Place | undefined, target: string, mayStartAfresh = false): Place {
  const anchor = anchorOf(target);
  if (/^\/tmp\b|mktemp/.test(target) || (from === SCRATCH && !anchor && !/^[~/$-]/.test(target))) return SCRATCH;
  const rest = target
    .slice(anchor?.length ?? 0)
    .replace(/"$/, "")
    .replaceAll("\\", "/");
  if (/^[~/-]|[$<{*`:]/.test(rest) || holdsUnknown(rest) || target === "") return NOWHERE;
  const start = anchor?.place ?? from;
  const starts = [...(start?.folders ?? [""]), ...(mayStartAfresh && !anchor && !rest.startsWith("..") ? [""] : [])];
  const folders = starts.map((folder) => normalisePath(joinPath(folder, rest)).slice(0, LONGEST_FOLDER));
  return { base: start?.base, folders: [...new Set(folders)].slice(0, MOST_READINGS) };
}
