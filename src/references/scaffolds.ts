import { attempt, ignoreErrors } from "../core/diagnostic";
import { climbsOut, isWithin } from "../core/paths";
import type { Tree } from "../core/tree";
import type { Fate } from "./kinds/kind";
import { isPackageManifest } from "./kinds/packages/manifests";
import type { Mention } from "./names/name";

/** One folder among templates or fixtures. Those of a skill or of a tool's own folder are for this repository. */
const SCAFFOLD = /^(?:(?!\.|skills\/)[^/]+\/)*?_*(?:templates?|[\w-]*fixtures?|testdata)_*\/[^./][^/]*(?=\/)/i;

export function scaffoldOf(file: string): string | undefined {
  return SCAFFOLD.exec(file)?.[0];
}

/** With a manifest, such a folder is a project that its agent files speak of, so it is chance if the repository around it lost the same name. */
export function isOutsideScaffold({ file, name }: Mention, { gone }: Fate, tree: Tree): boolean {
  const root = scaffoldOf(file);
  const places = [gone.file.path, ...(gone.isPath ? [gone.name] : [])];
  if (root === undefined || climbsOut(name.value) || places.some((path) => isWithin(root, path))) return false;
  return attempt(ignoreErrors, () => [...tree.list(root).keys()])?.some(isPackageManifest) ?? false;
}
