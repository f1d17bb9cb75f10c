import { groupBy, remember } from "../../../core/lazy";
import { extensionOf, nameOf } from "../../../core/paths";
import { lineAt, lineOrigin } from "../../../core/text/origin";
import type { Mention } from "../../names/name";
import type { SearchedRepository } from "../../repository";
import { type Loss, newestLosses } from "../kind";
import type { FormerMatch, LostPaths } from "./lost-paths";

export interface PathLoss extends Loss {
  readonly match: FormerMatch;
}

const MOST_SAMPLES = 20;
/** What running the project makes. A copy that was once committed is not what such a name is about. */
const BY_PRODUCT = /^(?:\.\/)?(?:reports|logs|coverage|dist|tmp|temp|\.cache|node_modules)$|\.(?:log|pid|sqlite3?|db)$/;

function lossesOfName({ name, folders }: Mention, paths: LostPaths): PathLoss[] {
  const all = paths.formerMatches(name, folders).flatMap((match) => {
    const { lost, named } = match;
    const behindLink = lost.isLink && named !== lost.path ? { link: lost.path, path: named } : undefined;
    // A folder is lost with its last file.
    return [...groupBy(lost.removals.keys(), ({ isSummary }) => isSummary).values()]
      .flatMap((some) => (lost.isFolder ? some.slice(0, 1) : some))
      .map((step) => ({ step, match, behindLink }));
  });
  return newestLosses(all);
}

/**
 * Whether the line lists what projects may have, such as every kind of lock file, and not what this one has.
 * Most of its other names are then unknown to the repository, or lie in the user's home.
 */
function isCatalogue(mention: Mention, paths: LostPaths): boolean {
  const { origin, neighbours } = mention;
  const others = neighbours
    .slice(0, MOST_SAMPLES)
    .filter(
      ({ name }) =>
        name.kind === "path" &&
        !name.isPlainWord &&
        name.value !== mention.name.value &&
        (extensionOf(mention.name.value) === "" || /^\.|\.\w+$/.test(nameOf(name.value))),
    );
  const foreign = others.filter(
    ({ name, folders }) => !paths.resolves(name, folders) && paths.formerMatches(name, folders).length === 0,
  );
  const line = lineOrigin(origin.source, lineAt(origin.source, origin.start));
  const isOwnConfig =
    mention.name.value.startsWith(".") && origin.source.text.slice(line.start, line.end).includes("`~/");
  return (
    isOwnConfig || (!mention.name.value.includes("/") && foreign.length >= 2 && foreign.length * 2 >= others.length)
  );
}

/** The paths that git would have to ignore for a match to be built or local: itself, or all that it held. */
function ignorableForms({ lost }: FormerMatch): string[][] {
  const held = [...lost.removals.values()][0]?.slice(0, MOST_SAMPLES) ?? [];
  return lost.isFolder ? [[`${lost.path}/`], held] : [[lost.path]];
}

export function lossesOf(repository: SearchedRepository, paths: LostPaths, mentions: readonly Mention[]): PathLoss[][] {
  const known = new Map<readonly string[], Map<string, PathLoss[]>>();
  const found = mentions.map((mention) => {
    const { value, isAnchored, isPlainWord } = mention.name;
    const losses = remember(
      remember(known, mention.folders, () => new Map<string, PathLoss[]>()),
      [isAnchored, isPlainWord, value].join(),
      () => lossesOfName(mention, paths),
    );
    return losses.length === 0 || BY_PRODUCT.test(value) || isCatalogue(mention, paths) ? [] : losses;
  });
  const formsOf = (losses: readonly PathLoss[]): string[][] => losses.flatMap(({ match }) => ignorableForms(match));
  const ignored = repository.ignored([...new Set(found.flatMap(formsOf).flat())]);
  return found.map((losses) => (formsOf(losses).some((form) => form.every((path) => ignored.has(path))) ? [] : losses));
}

/** A call, a member such as `strings.Builder`, a package, a media type, a remote's branch or a host. */
const SELDOM_A_PATH =
  /[(@]|\w\.(?:\w*[A-Z]\w*|\w{7,}|\d+)$|^(?:application|text|image|multipart|origin|upstream)\/[^/]+$|^[\w.-]+\.(?:com|org|io|dev|net)(?:\/|$)/;

export function areSettled(repository: SearchedRepository, paths: LostPaths, mentions: readonly Mention[]): boolean[] {
  const open = mentions.map((mention) => {
    const { name, folders } = mention;
    const isNoClaim =
      BY_PRODUCT.test(name.value) ||
      (name.isPlainWord && !name.value.endsWith("file")) ||
      (name.style === "span" && SELDOM_A_PATH.test(name.value)) ||
      name.value.includes(" ");
    return isNoClaim || paths.isSettled(name, folders) ? [] : paths.places(name, folders);
  });
  const ignored = repository.ignored([...new Set(open.flat().flatMap((path) => [path, `${path}/`]))]);
  return open.map(
    (places) => places.length === 0 || places.some((path) => ignored.has(path) || ignored.has(`${path}/`)),
  );
}
