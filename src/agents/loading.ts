import { findFrontmatter } from "../core/formats/frontmatter";
import { byBytes } from "../core/paths";
import { isAgentFile, readersOf, startFolderOf } from "./places";
import type { Pages } from "./pulled-in";
import type { FoundFile } from "./search";
import { type Tool, TOOLS } from "./tools";

/** One file, and what the tools do with it. */
export interface LoadedFile {
  readonly path: string;
  readonly bytes: number;
  readonly tools: readonly Tool[];
  /** Those of the tools that load all of it when they start at the project's top. */
  readonly atStart: readonly Tool[];
  /** For each tool that reads it only because another file names it, that file. */
  readonly pulls: readonly { readonly tool: Tool | undefined; readonly via: string }[];
}

const ALL_TOOLS = Object.keys(TOOLS) as Tool[];

/** What each tool gets, sorted by path. */
export function loadedFiles(found: readonly FoundFile[], rendered: readonly string[], pages: Pages): LoadedFile[] {
  const files = new Map<string, FoundFile>([
    ...rendered.filter(isAgentFile).map((path) => [path, { path, isRead: true }] as const),
    ...found.filter(({ isRead, pulls }) => isRead || pulls).map((file) => [file.path, file] as const),
  ]);
  const exists = (path: string): boolean => pages.fileAt(path) !== undefined;
  const ownReaders = (path: string): Tool[] => (files.get(path)?.part ? ["claude"] : readersOf(path, exists));
  const headOf = (path: string): string => {
    const text = pages.text(path) ?? "";
    return text.slice(...(findFrontmatter(text)?.block ?? [0, 0]));
  };
  /** No chain of imports is a circle, since a page is pulled in once for each tool. */
  const isAtStart = (path: string, tool: Tool): boolean =>
    (ownReaders(path).includes(tool) && TOOLS[tool].loadsAtStart(path, () => headOf(path))) ||
    (files.get(path)?.pulls ?? []).some(
      ({ via, how, tool: own }) =>
        own === tool &&
        (how === "import"
          ? isAtStart(via, tool)
          : startFolderOf(via) === "" && (how === "glob" || !path.includes("/"))),
    );
  return [...files.values()]
    .flatMap(({ path, pulls = [] }) => {
      const [own, text] = [ownReaders(path), pages.text(path)];
      const tools = ALL_TOOLS.filter((tool) => own.includes(tool) || pulls.some((pull) => pull.tool === tool));
      if (text === undefined) return [];
      return [
        {
          path,
          bytes: Buffer.byteLength(text),
          tools,
          atStart: tools.filter((tool) => isAtStart(path, tool)),
          pulls: pulls.filter(({ tool }) => (tool ? !own.includes(tool) : own.length === 0)),
        },
      ];
    })
    .sort((a, b) => byBytes(a.path, b.path));
}
