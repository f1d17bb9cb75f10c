import { groupBy, remember } from "../../../core/lazy";
import { extensionOf, folderOf, isWithin, joinPath, nameOf, normalisePath } from "../../../core/paths";
import type { Tree } from "../../../core/tree";
import { pluginAround } from "../../folders";
import { linesUpTo } from "../../context/layout";
import { foldersSaid } from "../../context/lead-in";
import type { Mention } from "../../names/name";
import type { SearchedRepository } from "../../repository";
import { type Loss, newestLosses } from "../kind";
import { libraryTest } from "./libraries";
import type { FormerMatch, LostPath, LostPaths } from "./lost-paths";
import { type OwnMove, ownMoves } from "./own-moves";
import { hasFixedStart, type PathName } from "./read";
import { meaningOfEntries } from "./trees";

export interface PathLoss extends Loss {
  readonly match: FormerMatch;
  /** It is the agent file that moved, away from where the name led to the match. */
  readonly isOwnMove?: boolean;
  /** For a folder that a command goes to: what its script uses from there. */
  readonly used?: readonly LostPath[];
}

const MOST_SAMPLES = 20;
/** So far above a name, a heading or the start of a list may say where it is. */
const LINES_ABOVE = 10;
/** What running the project makes. A copy that was once committed is not what such a name is about. */
const BY_PRODUCT = /^(?:\.\/)?(?:reports|logs|coverage|dist|tmp|temp|\.cache|node_modules)$|\.(?:log|pid|sqlite3?|db)$/;
const LEFT_BY_RUNS = /\/\.(?:gitkeep|keep|gitignore)$|\.(?:log|pid|sqlite3?|db|tmp|pyc)$/;
const OUTPUT_FOLDER =
  /^[._]?(?:build|out|outputs?|(?:test-)?results|reports?|logs|artifacts|screenshots|cache|te?mp|coverage|runs|uploads|downloads|exports)$/;
/** Below `src`, a folder of examples is rather a part of a package's name. */
const AMONG_SAMPLES = /^(?:.*?\/)??_*(?:[\w-]*(fixture)s?|(testdata)|(?<!\bsrc\/.*)(example|sample|eval)s)_*\//i;
const RESULT = /\.(?:json|jsonl|xml|html|csv|txt|md|png|jpe?g|pdf|zip|lcov|out)$/;

/** Whether a command went to a folder that is lost itself. That is the finding, and what follows is right once it is mended. */
function isFromLostFolder({ place }: PathName, { from }: FormerMatch, paths: LostPaths): boolean {
  return from !== undefined && place !== undefined && place.folders.some(Boolean) && paths.at(from) !== undefined;
}

function usedFromLostFolders(
  mentions: readonly Mention<PathName>[],
  paths: LostPaths,
): Map<object | undefined, LostPath[]> {
  const blocks = groupBy(
    mentions.filter(({ name }) => name.block && name.place),
    ({ name }) => name.block,
  );
  const usedBy = ({ name, folders }: Mention<PathName>): LostPath[] =>
    folders.flatMap((from) => (paths.at(from) && paths.at(normalisePath(joinPath(from, name.value)))) || []);
  return new Map(Array.from(blocks, ([block, own]) => [block, own.flatMap(usedBy)]));
}

function lossesOfName(name: PathName, matches: readonly FormerMatch[], paths: LostPaths): PathLoss[] {
  if (matches.some((match) => isFromLostFolder(name, match, paths))) return [];
  const all = matches.flatMap((match) => {
    const { lost, named } = match;
    const needs = lost.isLink && named !== lost.path ? { link: lost.path, path: named } : undefined;
    // A folder is lost with its last file.
    return [...groupBy(lost.removals.keys(), ({ isSummary }) => isSummary).values()]
      .flatMap((some) => (lost.isFolder ? some.slice(0, 1) : some))
      .map((step) => ({ step, match, needs }));
  });
  return newestLosses(all);
}

/** Fixtures and examples hold all sorts of names, so to be the tail of one is chance, unless the line is in or about them. */
function isTailOfSample({ file, name, origin }: Mention<PathName>, { lost, from }: FormerMatch): boolean {
  const [folder, ...words] = (from === undefined && AMONG_SAMPLES.exec(lost.path.slice(0, -name.value.length))) || [];
  if (folder === undefined || file.startsWith(folder)) return false;
  return !linesUpTo(origin, LINES_ABOVE).toLowerCase().includes(words.join("").toLowerCase());
}

/** A plugin speaks of the project that it is installed in, so to be the tail of a path beside the plugin is chance. */
function isTailBesidePlugin({ file }: Mention, { lost, from }: FormerMatch, tree: Tree): boolean {
  return from === undefined && !isWithin(pluginAround(file, tree) ?? "", lost.path);
}

/** Whether it is there in a folder that the words before it name. */
function isInFolderSaid(mention: Mention<PathName>, paths: LostPaths): boolean {
  const { name, folders } = mention;
  if (hasFixedStart(mention)) return false;
  const starts = foldersSaid(mention).flatMap((said) => folders.map((folder) => joinPath(folder, said)));
  return paths.places(name, starts).some((path) => paths.exists(path));
}

function lossByMove({ source }: Mention, { step, led }: OwnMove, paths: LostPaths): PathLoss {
  const lost = paths.at(led) ?? { path: led, isFolder: false, isLink: false, removals: new Map() };
  return {
    step,
    needs: { link: led, path: led },
    match: { lost, named: led, from: folderOf(source) },
    isOwnMove: true,
  };
}

/** A folder that held only what a run leaves behind, or a file to keep it in git. */
function isFilledByRuns({ path, isFolder, removals }: LostPath): boolean {
  const isOutput = OUTPUT_FOLDER.test(nameOf(path)) && !/fixture|testdata|golden|snapshot/i.test(path);
  const isLeft = (file: string): boolean => LEFT_BY_RUNS.test(file) || (isOutput && RESULT.test(file));
  return isFolder && [...removals.values()].every((files) => files.every(isLeft));
}

/**
 * Whether the line lists what projects may have, such as every kind of lock file, and not what this one has.
 * Most of its other names are then unknown to the repository, or lie in the user's home.
 */
function isGeneralList(mention: Mention<PathName>, paths: LostPaths): boolean {
  const { origin, neighbours } = mention;
  const others = neighbours
    .slice(0, MOST_SAMPLES)
    .filter(
      ({ kind, name }) =>
        kind === "path" &&
        !name.isPlainWord &&
        name.value !== mention.name.value &&
        (extensionOf(mention.name.value) === "" || /^\.|\.\w+$/.test(nameOf(name.value))),
    );
  const foreign = others.filter(
    ({ name, folders }) => !paths.resolves(name, folders) && paths.formerMatches(name, folders).length === 0,
  );
  const isOwnConfig = mention.name.value.startsWith(".") && linesUpTo(origin, 0).includes("`~/");
  return (
    isOwnConfig || (!mention.name.value.includes("/") && foreign.length >= 2 && foreign.length * 2 >= others.length)
  );
}

/** The paths that git would have to ignore for a match to be built or local: itself, or all that it held. */
function ignorableForms({ lost }: FormerMatch): string[][] {
  const held = [...lost.removals.values()][0]?.slice(0, MOST_SAMPLES) ?? [];
  // A submodule is a file to git, and a folder on the disk.
  return [[`${lost.path}/`], lost.isFolder ? held : [lost.path]];
}

/** Each mention's losses among the matches that `matchesOf` gives, or else by a move of its own file. */
function lossesAmong(
  repository: SearchedRepository,
  paths: LostPaths,
  mentions: readonly Mention<PathName>[],
  matchesOf: LostPaths["formerMatches"],
  moves: ReadonlyMap<Mention, readonly OwnMove[]> = new Map(),
): PathLoss[][] {
  const known = new Map<readonly string[], Map<string, PathLoss[]>>();
  const entries = meaningOfEntries(mentions, paths);
  const isLibrary = libraryTest(repository);
  const found = mentions.map((written) => {
    const name = written.style === "entry" ? entries.get(written) : written.name;
    if (!name) return [];
    const mention = { ...written, name };
    const { value, isAnchored, isPlainWord } = mention.name;
    const losses = remember(
      remember(known, mention.folders, () => new Map<string, PathLoss[]>()),
      [isAnchored, isPlainWord, value].join(),
      () => lossesOfName(name, matchesOf(name, mention.folders), paths),
    );
    const all = losses.length > 0 ? losses : (moves.get(written) ?? []).map((move) => lossByMove(mention, move, paths));
    const isMade =
      BY_PRODUCT.test(written.style === "entry" ? nameOf(value) : value) ||
      all.some(({ match }) => isFilledByRuns(match.lost));
    if (all.length === 0 || isMade || isGeneralList(mention, paths)) return [];
    const isChance = ({ match }: PathLoss): boolean =>
      isTailOfSample(mention, match) || isTailBesidePlugin(mention, match, repository.tree);
    if (all.every(isChance) || isInFolderSaid(mention, paths)) return [];
    const isTail = all.every(({ match }) => match.from === undefined);
    const isInText = written.style === "span" || written.style === "prose";
    return isTail &&
      isInText &&
      isLibrary(
        value,
        all.flatMap(({ match, step }) => match.lost.removals.get(step) ?? []),
      )
      ? []
      : all;
  });
  const usedBy = usedFromLostFolders(mentions, paths);
  const formsOf = (losses: readonly PathLoss[]): string[][] => losses.flatMap(({ match }) => ignorableForms(match));
  const ignored = repository.ignored([...new Set(found.flatMap(formsOf).flat())]);
  return found.map((losses, at) => {
    const used = usedBy.get(mentions[at]?.name.block) ?? [];
    const isIgnored = formsOf(losses).some((form) => form.every((path) => ignored.has(path)));
    return isIgnored
      ? []
      : losses.map((loss) => ({ ...loss, used: used.filter(({ path }) => isWithin(loss.match.lost.path, path)) }));
  });
}

export function lossesOf(
  repository: SearchedRepository,
  paths: LostPaths,
  mentions: readonly Mention<PathName>[],
): PathLoss[][] {
  const moves = ownMoves(repository, paths, mentions);
  const first = lossesAmong(repository, paths, mentions, (...name) => paths.formerMatches(...name), moves);
  const lost = mentions.filter(({ style }, at) => style !== "entry" && first[at]?.length);
  const later = lossesAmong(repository, paths, lost, (...name) => paths.laterMatches(...name));
  const fallbacks = new Map(lost.map((mention, at) => [mention, later[at]]));
  return mentions.map((mention, at) => [
    ...(first[at] ?? []),
    ...(fallbacks.get(mention) ?? []).map((loss) => ({ ...loss, isFallback: true })),
  ]);
}

/** A call, a member such as `strings.Builder`, a package, a media type, a remote's branch or a host. */
const SELDOM_A_PATH =
  /[(@]|\w\.(?:\w*[A-Z]\w*|\w{7,}|\d+)$|^(?:application|text|image|multipart|origin|upstream)\/[^/]+$|^[\w.-]+\.(?:com|org|io|dev|net)(?:\/|$)/;

export function areSettled(
  repository: SearchedRepository,
  paths: LostPaths,
  mentions: readonly Mention<PathName>[],
): boolean[] {
  const entries = meaningOfEntries(mentions, paths);
  const open = mentions.map((mention) => {
    const { folders, style } = mention;
    const name = style === "entry" ? entries.get(mention) : mention.name;
    if (!name) return [];
    const isNoClaim =
      (style === "prose" && !paths.hasName(name.value.replace(/\/.*/, ""))) ||
      BY_PRODUCT.test(name.value) ||
      (name.isPlainWord && !name.value.endsWith("file")) ||
      (style === "span" && SELDOM_A_PATH.test(name.value)) ||
      (name.written.text.includes("\\") && extensionOf(name.value) === "") ||
      name.value.includes(" ");
    return isNoClaim || paths.isSettled(name, folders) ? [] : paths.places(name, folders);
  });
  const ignored = repository.ignored([...new Set(open.flat().flatMap((path) => [path, `${path}/`]))]);
  return open.map(
    (places) => places.length === 0 || places.some((path) => ignored.has(path) || ignored.has(`${path}/`)),
  );
}
