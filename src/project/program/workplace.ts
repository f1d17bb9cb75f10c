import { readdirSync } from "node:fs";
import { basename, join } from "node:path";
import type { Change } from "../../core/content";
import { ancestorsOf, folderOf, nameOf } from "../../core/paths";
import { initialiseCopy } from "../../git/discovery";
import { errorCode } from "../../tree/disk";
import { temporaryFault } from "../../tree/temporary";
import type { ProjectFiles } from "../files";
import type { ProjectFolder } from "../folder";
import { RepositoryCopy, type Survey } from "./copy";
import { linkDependencies, MODULES } from "./dependencies";
import { programEnvironment } from "./environment";
import { fill } from "./fill";
import { Scratch } from "./scratch";

export function foldersAbove({ prefix }: ProjectFolder): string[] {
  return [prefix, ...ancestorsOf(prefix)];
}

/** A copy of one revision, with its repository and its dependencies, in which a command can run. */
export class Workplace {
  readonly copy: RepositoryCopy;
  /** What the copy had to leave out, from the repository's top. */
  readonly lacks: readonly string[];
  /** How the last command left it. */
  left: Survey | undefined;
  private readonly untouched: string | undefined;

  /** `others` are the further projects that it is meant to serve. */
  constructor(
    readonly scratch: Scratch,
    private readonly files: ProjectFiles,
    changes: readonly Change[],
    others: readonly ProjectFolder[],
  ) {
    const { dir } = files;
    const dirs = [dir, ...others];
    this.copy = new RepositoryCopy(join(scratch.folder, basename(dir.root) || "repository"));
    this.lacks = fill(
      this.copy,
      files,
      changes.map((change) => ({ ...change, path: dir.inRoot(change.path) })),
    );
    for (const { prefix } of dirs) this.copy.makeFolder(prefix);
    initialiseCopy(this.copy.root, programEnvironment(dir.runContext.ownEnv, []));
    const packages = files.all().filter((path) => nameOf(path) === "package.json" && !path.includes(`${MODULES}/`));
    linkDependencies(dir.root, this.copy.root, [...dirs.flatMap(foldersAbove), ...packages.map(folderOf)]);
    this.untouched = others.length > 0 ? this.copy.stampsAt(this.copy.survey().apart) : undefined;
  }

  /** Undoes the last command. Gives whether the copy is then a new one of these files. */
  renewFor(files: ProjectFiles): boolean {
    const { copy, left } = this;
    this.left = undefined;
    if (!left || files.stores.outputs !== this.files.stores.outputs) return false;
    try {
      if (copy.stampsAt(left.apart) !== this.untouched || readdirSync(this.scratch.folder).length > 1) return false;
      const lost = copy.undo(left);
      if (lost.length > 0) fill(copy, this.files, [], lost);
      copy.makeFolder(files.dir.prefix);
      // Where the disk ignores case, a new folder may have been an old one in another spelling.
      return lost.every((path) => copy.had(path)) && (left.made.length === 0 || copy.survey().gone.length === 0);
    } catch (thrown) {
      if (["EACCES", "EPERM", "EBUSY", "ENOTEMPTY"].includes(errorCode(thrown) ?? "")) return false;
      throw thrown;
    }
  }
}

/** Hands out the copies of one run. Its projects take turns in one, since a copy for each would cost their number squared. */
export class Workplaces {
  private spare: Workplace | undefined;

  constructor(private dirs: readonly ProjectFolder[]) {}

  async lend<T>(
    files: ProjectFiles,
    changes: readonly Change[],
    parent: string,
    work: (place: Workplace) => Promise<T>,
  ): Promise<T> {
    const { dir } = files;
    const others = changes.length > 0 ? [] : this.dirs.filter((each) => each !== dir && each.root === dir.root);
    const isShared = others.length > 0;
    let place = isShared ? this.spare : undefined;
    let scratch = place?.scratch;
    if (isShared) this.spare = undefined;
    try {
      if (!place?.renewFor(files)) {
        scratch?.remove();
        place = new Workplace((scratch = new Scratch(parent)), files, changes, others);
      }
      const result = await work(place);
      if (isShared && !this.spare) [this.spare, scratch] = [place, undefined];
      return result;
    } catch (thrown) {
      throw temporaryFault(parent, thrown);
    } finally {
      scratch?.remove();
    }
  }

  /** Later runs get a copy each. */
  close(): void {
    this.spare?.scratch.remove();
    [this.spare, this.dirs] = [undefined, []];
  }
}
