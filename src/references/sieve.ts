import { groupBy, remember } from "../core/lazy";
import { composed, folderOf, nameOf } from "../core/paths";
import { trimTrailing } from "../core/text/encoding";
import { percentDecoded } from "../core/text/url";
import type { LostPath, LostPaths } from "./lost-paths";
import type { LostTasks } from "./lost-tasks";

const TOKEN = /[^\s`'"()<>[\]{}*,;:|#?=\\!@，。、；：）]+/g;
const RUNNER = /\b(?:npm|pnpm|yarn|bun|make|just)\b/;

function lastPiece(name: string): string {
  return trimTrailing(name.match(TOKEN)?.at(-1) ?? "", ".");
}

function withoutEscapes(text: string): string {
  const plain = text.includes("%") ? text.replace(/(?:%[0-9a-f]{2})+/gi, percentDecoded) : text;
  return composed(plain.replaceAll("\\n", " "));
}

/** A quick test for a text that may name something lost, so that most files are never parsed. */
export function sieveFor(paths: LostPaths, tasks: LostTasks, links: readonly string[]): (text: string) => boolean {
  const lost = paths.all();
  const byName = groupBy(lost, ({ path }) => lastPiece(nameOf(path)));
  const linkNames = new Set(links.map(nameOf));
  const lostLinks = new Set(lost.filter(({ isLink }) => isLink).map(({ path }) => nameOf(path)));
  const taskNames = new Set(tasks.names().map(lastPiece));
  const verdicts = new Map<string, boolean>();

  const mayBeLost = (token: string): boolean => {
    const parts = token.split("/");
    const [name = "", parent] = parts.toReversed();
    const fits = ({ path }: LostPath): boolean => {
      if (nameOf(path) !== name) return true;
      if (parent === undefined) return !paths.hasName(name);
      return /^\.{0,2}$|^\$/.test(parent) || lastPiece(nameOf(folderOf(path))) === parent || linkNames.has(parent);
    };
    return parts.some((part) => lostLinks.has(part)) || (byName.get(name)?.some(fits) ?? false);
  };

  return (written) => {
    const text = withoutEscapes(written);
    const runs = taskNames.size > 0 && RUNNER.test(text);
    for (const { 0: found, index } of text.matchAll(TOKEN)) {
      if (runs && taskNames.has(trimTrailing(found, "."))) return true;
      const isMarked =
        found.includes("/") ||
        found.includes(".") ||
        "`([@".includes(text.charAt(index - 1)) ||
        text.startsWith("cd ", index - 3);
      if (isMarked && remember(verdicts, found, () => mayBeLost(trimTrailing(found, "./")))) return true;
    }
    return false;
  };
}
