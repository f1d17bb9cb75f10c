import { type Diagnostic, warning } from "../../core/diagnostic";
import type { Program } from "../../core/generator";
import { fullText } from "./definition";

const FETCHED =
  /\b(?:npx|bunx|pnpx|(?:pnpm|yarn) dlx|npm exec)(?:\s+(?:-y|--yes|-q|--quiet|-p|--package|--))*\s+(@?[\w][\w./-]*)(?:@(\S+))?/g;

/** Versions of a generator rarely agree on every byte. */
export function unpinnedNote(program: Program): Diagnostic | undefined {
  const text = fullText(program);
  const isLoose = ([, name = "", version]: RegExpMatchArray): boolean =>
    version === undefined ? !program.isInstalled(name) : !/^\d+\.\d+\.\d+/.test(version);
  const name = [...text.matchAll(FETCHED)].find(isLoose)?.[1] ?? /([\w@/.-]+)@latest\b/.exec(text)?.[1];
  if (name === undefined) return undefined;
  return warning(
    "generate-unpinned",
    undefined,
    `${name} is not pinned to a version, and a newer one may be why files differ`,
    "Install it as a dev dependency before this step, or name an exact version.",
  );
}
