import { existsSync, readdirSync, readFileSync, realpathSync } from "node:fs";
import { dirname, join } from "node:path";
import type { Change } from "../../core/content";
import { fail } from "../../core/diagnostic";
import { folderOf } from "../../core/paths";
import type { Tree } from "../../core/tree";

export const VENDOR_FOLDER = ".github/actions/agent-files";

const ENTRIES = ["action/index.js", "cli/index.js"];

/** No folder is called `dist`, which many repositories ignore. */
const KEPT_AS_IT_IS = {
  ".gitignore": "# Git keeps all of these, whatever the repository ignores.\n!*\n",
  ".gitattributes": "* -text -filter linguist-vendored\n*.js -diff\n",
};

/** The action and the command, from the copy that is running. Paths start at the repository's top. */
export function vendoredFiles(program: string | undefined): Change[] {
  const bundles = program === undefined ? undefined : dirname(dirname(realpathSync(program)));
  const manifest =
    bundles && [bundles, dirname(bundles)].map((folder) => join(folder, "action.yml")).find((path) => existsSync(path));
  if (!bundles || !manifest || !existsSync(join(bundles, "action")))
    return fail(
      "usage",
      undefined,
      "this copy of the command has no action to vendor",
      "Run it from the package, or from a clone of its repository.",
    );
  const paths = ENTRIES.map(folderOf).flatMap((folder) =>
    readdirSync(join(bundles, folder)).map((name) => `${folder}/${name}`),
  );
  const texts = { ...KEPT_AS_IT_IS, "action.yml": readFileSync(manifest, "utf8").replace("main: dist/", "main: ") };
  return [
    ...["package.json", ...paths].map((path) => [path, readFileSync(join(bundles, path))] as const),
    ...Object.entries(texts).map(([path, text]) => [path, Buffer.from(text)] as const),
  ].map(([path, bytes]) => ({ path: `${VENDOR_FOLDER}/${path}`, bytes, executable: false }));
}

export function hasVendoredCopy(top: Tree): boolean {
  return ["action.yml", ...ENTRIES].every((path) => top.kind(`${VENDOR_FOLDER}/${path}`) === "file");
}
