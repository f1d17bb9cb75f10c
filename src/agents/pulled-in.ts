import { formatOf, tryParse } from "../core/formats/parse";
import { libraries } from "../core/libraries";
import {
  climbsOut,
  folderOf,
  isAbsolutePath,
  isDotenv,
  isWithin,
  joinPath,
  nameOf,
  normalisePath,
} from "../core/paths";
import { placeAtAnyDepth, readersOf, startFolderOf } from "./places";
import type { Pull } from "./search";
import { type Tool, TOOLS } from "./tools";

/** The project as the tools find it. */
export interface Pages {
  /** The files that git tracks or would add, and those that are rendered. */
  readonly listing: readonly string[];
  /** The listed file that a path leads to, through any links. */
  fileAt(path: string): string | undefined;
  text(path: string): string | undefined;
}

type Pulled = Pull & { readonly path: string };

const LONGEST_GLOB = 500;

export function isProse(path: string): boolean {
  return /\.(?:md[cx]?|markdown|txt)$|(?:^|\/)[A-Z]+$/.test(path);
}

function stringsOf(value: unknown): string[] {
  return [value].flat().filter((each) => typeof each === "string");
}

function namedBySettings(via: string, tool: Tool, pages: Pages): Pulled[] {
  const format = formatOf(via) === "toml" ? "toml" : "jsonc";
  const { globs, names, unless } = TOOLS[tool].namedBy?.(tryParse(pages.text(via) ?? "", format, via)?.data) ?? {};
  const start = startFolderOf(via);
  const patterns = stringsOf(globs)
    .filter((glob) => glob.length <= LONGEST_GLOB && !/^[~!]|:\/\//.test(glob) && !isAbsolutePath(glob))
    .map(normalisePath)
    .filter(Boolean);
  const isMatch = patterns.length > 0 ? libraries.picomatch()(patterns, { dot: true, windows: false }) : undefined;
  const wanted = new Set(stringsOf(names));
  return pages.listing.flatMap((path): Pulled[] => {
    if (!isWithin(start, path) || path.includes("node_modules/")) return [];
    if (isMatch?.(start === "" ? path : path.slice(start.length + 1))) return [{ path, via, tool, how: "glob" }];
    const isNamed = wanted.has(nameOf(path)) && !(unless && pages.fileAt(joinPath(folderOf(path), unless)));
    return isNamed ? [{ path, via, tool, how: "name" }] : [];
  });
}

/** Breadth first, so that each page is reached by its shortest way, and a circle ends. */
function importedFor(tool: Tool, starts: readonly string[], pages: Pages): Pulled[] {
  const syntax = TOOLS[tool].imports?.syntax;
  const [seen, found] = [new Set(starts), [] as Pulled[]];
  let level = starts;
  for (let hops = 0; syntax && hops < syntax.mostHops; hops++) {
    const next: string[] = [];
    for (const via of level)
      for (const { target } of syntax.find(pages.text(via) ?? "")) {
        const written = normalisePath(joinPath(folderOf(via), target));
        const path = isAbsolutePath(target) || climbsOut(written) ? undefined : pages.fileAt(written);
        if (path === undefined || seen.has(path) || isDotenv(path)) continue;
        seen.add(path);
        found.push({ path, via, tool, how: "import" });
        if (isProse(path)) next.push(path);
      }
    level = next;
  }
  return found;
}

/** The files that these agent files import, or that the settings among them name. */
export function pulledInBy(agentFiles: readonly string[], pages: Pages): Pulled[] {
  const exists = (path: string): boolean => pages.fileAt(path) !== undefined;
  const named = agentFiles
    .flatMap((path) => {
      const place = formatOf(path) && placeAtAnyDepth(path);
      return place?.role === "mcp" && TOOLS[place.tool].namedBy ? namedBySettings(path, place.tool, pages) : [];
    })
    .filter(({ path }) => !isDotenv(path));
  const imported = (Object.keys(TOOLS) as Tool[]).flatMap((tool) => {
    const { imports } = TOOLS[tool];
    if (!imports) return [];
    const from = new RegExp(`(?:^|/)(?:${imports.from})`);
    const own = agentFiles.filter((path) => from.test(path) && readersOf(path, exists).includes(tool));
    return importedFor(tool, [...own, ...named.flatMap((each) => (each.tool === tool ? [each.path] : []))], pages);
  });
  return [...named, ...imported];
}
