import { attempt, ignoreErrors } from "../../core/diagnostic";
import { get } from "../../core/formats/data";
import { tryParse } from "../../core/formats/parse";
import type { Tree } from "../../core/tree";

const SCRIPT = /\b(?:npm|pnpm|yarn|bun)(?: run)? ([\w:.-]+)/g;

export function manifestOf(tree: Tree): unknown {
  return attempt(ignoreErrors, () => tryParse(tree.read("package.json")?.toString() ?? "", "json", "package.json"))
    ?.data;
}

/** The command, and the package scripts that it runs. */
export function fullText(command: string, manifest: unknown): string {
  const scripts = Array.from(command.matchAll(SCRIPT), ([, name = ""]) => get(get(manifest, "scripts"), name));
  return [command, ...scripts.filter((script) => typeof script === "string")].join("\n");
}
