import { attempt, type Diagnostic, ignoreErrors, warning } from "../../core/diagnostic";
import { get } from "../../core/formats/data";
import { tryParse } from "../../core/formats/parse";
import type { Program } from "../../core/generator";

const FETCHED =
  /\b(?:npx|bunx|pnpx|(?:pnpm|yarn) dlx|npm exec)(?:\s+(?:-y|--yes|-q|--quiet|-p|--package|--))*\s+(@?[\w][\w./-]*)(?:@(\S+))?/g;
const SCRIPT = /\b(?:npm|pnpm|yarn|bun)(?: run)? ([\w:.-]+)/g;

/** The command, and the package scripts that it runs. */
function fullText({ command, tree }: Program): string {
  const manifest = attempt(ignoreErrors, () =>
    tryParse(tree.read("package.json")?.toString() ?? "", "json", "package.json"),
  );
  const scripts = Array.from(command.matchAll(SCRIPT), ([, name = ""]) => get(get(manifest?.data, "scripts"), name));
  return [command, ...scripts.filter((script) => typeof script === "string")].join("\n");
}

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
