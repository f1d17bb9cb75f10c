import { join, sep } from "node:path";
import { isAgentFile, isToolState } from "../../agents/places";
import type { Change } from "../../core/content";
import { attempt, type Diagnostic, error, ignoreErrors, warning } from "../../core/diagnostic";
import type { ProgramRun } from "../../core/generator";
import { climbsOut, folderOf, nameOf } from "../../core/paths";
import { listed } from "../../core/text/wording";
import { filesUnder, type Tree } from "../../core/tree";
import { confinedTree } from "../../tree/confined";
import { DiskStore } from "../../tree/disk";
import type { ProjectFiles } from "../files";
import { slashed } from "../folder";
import type { RepositoryCopy, Survey } from "./copy";

const RULE = "generate";
const CURE =
  "Have the command write a plain file of a smaller size, as `cp -L` does for a link, or list the path under `ignore`.";

/** As it is, in JSON, in a URL, and on Windows with slashes and as Git's bash has it. The longest comes first. */
export function spellingsOf(folder: string, separator: string = sep): string[] {
  const slashes = folder.replaceAll(separator, "/");
  const all = [
    folder,
    JSON.stringify(folder).slice(1, -1),
    slashes,
    encodeURI(slashes),
    slashes.replace(/^([A-Z]):/, (_, drive: string) => `/${drive.toLowerCase()}`),
  ];
  return [...new Set(all)].sort((a, b) => b.length - a.length);
}

/** What the command did below the project. Of the files that git ignores, only agent files are of any use. */
export function harvest(
  files: ProjectFiles,
  copy: RepositoryCopy,
  { touched, gone }: Survey,
  changes: readonly Change[],
  isLeftAlone: (path: string) => boolean,
): Omit<ProgramRun, "lacks"> {
  const { dir } = files;
  const after = confinedTree(new DiskStore(copy.root), dir.prefix, {
    boundary: "the copy of the repository",
    root: slashed(copy.root),
    label: (path) => dir.inProject(path),
  });
  const before = files.withChanges(changes).sources;
  const all = [...touched, ...gone].map((path) => dir.inProject(path));
  const ignored = files.ignored.among(all);
  const counts = (path: string): boolean => !ignored.has(path) || (isAgentFile(path) && !isToolState(path));
  const own = (paths: readonly string[]): string[] =>
    paths.map((path) => dir.inProject(path)).filter((path) => !climbsOut(path) && counts(path));

  const [written, rewritten, diagnostics] = [[] as Change[], [] as string[], [] as Diagnostic[]];
  const uncomparable = (path: string) => (why: Pick<Diagnostic, "message">) => {
    if (!ignored.has(path) && !isLeftAlone(path) && !isLeftAlone(`${path}/a`))
      diagnostics.push(error(RULE, { path }, `the command's output cannot be compared: ${why.message}`, CURE));
  };
  const filesAt = (path: string): string[] =>
    after.kind(path) === "folder" ? filesUnder(after, path).map((inner) => `${path}/${inner}`) : [path];
  const isLinkIn = (tree: Tree, path: string): boolean =>
    attempt(ignoreErrors, () => tree.list(folderOf(path)).get(nameOf(path))) === "link";
  // We write only plain files, and one in the link's place would be a wrong repair.
  const newLinks = new Set(
    own(touched).filter((path) => isLinkIn(after, path) && !isLinkIn(files.current.outputs, path)),
  );
  for (const path of newLinks)
    uncomparable(path)({
      message: "it is a link, and the checkout has none there. To keep the link, run the command and commit it",
    });
  const comparable = own(touched).filter((path) => !newLinks.has(path));
  for (const path of comparable.flatMap((each) => attempt(uncomparable(each), () => filesAt(each)) ?? [])) {
    const read = attempt(uncomparable(path), () => ({ bytes: after.read(path) }));
    if (read && !read.bytes) uncomparable(path)({ message: "it is a link that leads nowhere" });
    const bytes = read?.bytes;
    if (!bytes) continue;
    // Windows has no such bit, so there the committed one stands.
    const executable =
      after.executable(path) ?? attempt(ignoreErrors, () => files.current.outputs.executable(path)) ?? false;
    const isSame =
      !ignored.has(path) &&
      attempt(ignoreErrors, () => before.holds(path, bytes) && before.executable(path) !== !executable);
    if (isSame) rewritten.push(path);
    else written.push({ path, bytes, executable });
  }
  const outside = all.filter((path) => climbsOut(path) && !ignored.has(path) && nameOf(path) !== ".gitignore");
  if (outside.length > 0)
    diagnostics.push(
      warning(
        RULE,
        undefined,
        `the command writes outside the project, which is not compared: ${listed(outside, 5)}`,
        "Check the folder that holds those files too.",
      ),
    );
  const deleted = own(gone).filter((path) => attempt(ignoreErrors, () => after.kind(path)) !== "file");
  return { written, rewritten, deleted, folders: spellingsOf(join(copy.root, dir.prefix)), diagnostics };
}
