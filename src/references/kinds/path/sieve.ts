import { groupBy, remember } from "../../../core/lazy";
import { folderOf, nameOf } from "../../../core/paths";
import { trimTrailing } from "../../../core/text/encoding";
import { firstWords, isTree } from "../../names/tree";
import { lastWord, WORD } from "../../names/words";
import type { LostPath, LostPaths } from "./lost-paths";

/** What stands before a plain word that is a folder. */
const BEFORE_FOLDER = /(?:cd|pushd|cwd|-C|-d|dir|directory|prefix)["']?[ :=]+["']?$|", *"$/;

const FEW_NAMES = 30;

/** A quick test for a text that may name a lost path. */
export function sieveFor(paths: LostPaths, links: readonly string[]): (text: string) => boolean {
  const lost = paths.all();
  const byName = groupBy(lost, ({ path }) => lastWord(nameOf(path)));
  const linkNames = new Set(links.map(nameOf));
  const lostLinks = new Set(lost.filter(({ isLink }) => isLink).map(({ path }) => nameOf(path)));
  const verdicts = new Map<string, boolean>();

  const mayBeLost = (token: string): boolean => {
    const parts = token.split("/");
    const [name = "", parent] = parts.toReversed();
    const fits = ({ path }: LostPath): boolean => {
      if (nameOf(path) !== name) return true;
      if (parent === undefined) return !paths.hasName(name);
      return /^\.{0,2}$|^\$/.test(parent) || lastWord(nameOf(folderOf(path))) === parent || linkNames.has(parent);
    };
    return parts.some((part) => lostLinks.has(part)) || (byName.get(name)?.some(fits) ?? false);
  };

  const mayName = (text: string): boolean => {
    for (const { 0: found, index } of text.matchAll(WORD)) {
      const isMarked =
        found.includes("/") ||
        found.includes(".") ||
        "`([@".includes(text.charAt(index - 1)) ||
        BEFORE_FOLDER.test(text.slice(Math.max(0, index - 12), index));
      if (isMarked && remember(verdicts, found, () => mayBeLost(trimTrailing(found, "./")))) return true;
    }
    return false;
  };
  // An entry of a tree stands without its folder.
  const mayDraw = (text: string): boolean =>
    isTree(text) && firstWords(text).some((word) => byName.has(lastWord(nameOf(trimTrailing(word, "/")))));
  // A change loses few names, and to look for those is much quicker than to read every word.
  const names = [...byName.keys(), ...lostLinks];
  return (text) =>
    (names.length > FEW_NAMES || names.some((name) => text.includes(name))) &&
    (mayName(text) || mayDraw(text) || (text.includes("\\") && mayName(text.replace(/\\+/g, "/"))));
}
