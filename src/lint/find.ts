import {
  isAgentFile,
  isInstructions,
  isSample,
  type Place,
  placeAtAnyDepth,
  placeOfPath,
  startFolderOf,
} from "../agents/places";
import type { FoundFile } from "../agents/search";
import { groupBy } from "../core/lazy";
import { byBytes, folderOf } from "../core/paths";
import type { Location } from "../core/text/origin";
import type { Traced } from "../core/text/traced";
import { realFileIn, type Tree } from "../core/tree";

/** What the generators make. With no generator, it is empty. */
export interface Rendering {
  readonly paths: readonly string[];
  readonly folders: readonly string[];
  has(path: string): boolean;
  text(path: string): Traced | undefined;
  sourceOf(path: string): Location | undefined;
  /** The same value for the outputs of one source. */
  groupOf(path: string): unknown;
  hasOverrides(path: string): boolean;
}

/** What lint has to ask of git, and of the other checks. Paths start at the project's folder. */
export interface Surroundings {
  gitIgnored(paths: readonly string[]): ReadonlySet<string>;
  /** For a link: whether this machine has a plain file in its place. */
  standsAsText(path: string): boolean;
  /** The relative links with which a page claims that something exists: none in an example, and none that the settings exempt. */
  linksIn(text: Traced): readonly { readonly written: Traced; readonly value: string }[];
  /** What is all but certainly a token. */
  tokensIn(text: string): readonly string[];
}

/** A folder in which people start a tool, or a plugin's, and the files that the tool finds from there. */
export interface StartFolder {
  readonly folder: string;
  readonly paths: readonly string[];
  /** As what each is read, if it is. */
  readonly places: ReadonlyMap<string, Place>;
  readonly isPlugin: boolean;
}

/** A file behind a link is judged where it lies, or else through its first link. A tool's whole folder may be a link. */
function withoutAliases(tree: Tree, rendering: Rendering, found: readonly FoundFile[]): FoundFile[] {
  const judged = new Set(
    found.flatMap(({ path, isRead, through }) => (isRead && through?.kind !== "link" ? [path] : [])),
  );
  return found.flatMap((file) => {
    const { path, through } = file;
    if (through?.kind !== "link" || /^\.[^/]+$/.test(through.path)) return [file];
    const real = realFileIn(tree, path);
    const isFirst = real !== undefined && !judged.has(real) && !rendering.has(real);
    if (isFirst && file.isRead) judged.add(real);
    // A `CLAUDE.md` that leads to the `AGENTS.md` beside it has its imports followed, and that file has not.
    const isForOtherTool =
      real !== undefined && isInstructions(path) && folderOf(real) === folderOf(path) && !rendering.has(real);
    return isFirst || isForOtherTool ? [file] : through.path === path ? [{ ...file, isRead: false }] : [];
  });
}

/** Instructions and named pages in any folder are read from the top. */
function locate({ path, isRead, part, pulls }: FoundFile): { folder: string; place: Place | undefined } {
  if (part) return { folder: part.root, place: isRead ? { tool: "claude", role: part.role } : undefined };
  const place = placeAtAnyDepth(path);
  const isFromTop =
    path.startsWith(".") || placeOfPath(path) || (place ? place.role === "instructions" && !isAgentFile(path) : pulls);
  const page = pulls && ({ tool: pulls[0]?.tool ?? "claude", role: "page" } as const);
  return { folder: isFromTop ? "" : startFolderOf(path), place: isRead ? (place ?? page) : undefined };
}

/** The project's top, then each package that has tool files of its own, and each plugin. `found` are the hand-written files. */
export function startFolders(
  tree: Tree,
  rendering: Rendering,
  found: readonly FoundFile[],
): [StartFolder, ...StartFolder[]] {
  const written = withoutAliases(
    tree,
    rendering,
    found.toSorted((a, b) => byBytes(a.path, b.path)),
  );
  tree.expect(() => written.flatMap(({ path, isRead }) => (isRead ? [path] : [])));
  const files = [...rendering.paths.map((path): FoundFile => ({ path, isRead: true })), ...written].map((file) => {
    const { folder, place } = locate(file);
    return {
      folder,
      place,
      isPlugin: file.part !== undefined,
      path: folder === "" ? file.path : file.path.slice(folder.length + 1),
    };
  });
  const groups = groupBy(files, ({ folder, isPlugin }) => `${isPlugin ? "plugin " : ""}${folder}`);
  const startFolder = (own: typeof files): StartFolder => ({
    folder: own[0]?.folder ?? "",
    isPlugin: own[0]?.isPlugin ?? false,
    paths: own.map(({ path }) => path),
    places: new Map(own.flatMap(({ path, place }) => (place ? [[path, place] as const] : []))),
  });
  const others = [...groups].flatMap(([key, own]) => (key === "" ? [] : [startFolder(own)]));
  return [
    startFolder(groups.get("") ?? []),
    ...others.filter(({ folder, isPlugin }) => !isSample(isPlugin ? folderOf(folder) : folder)),
  ];
}
