import { attempt, fail, type Reporter } from "../../core/diagnostic";
import type { PlanContext } from "../../core/generator";
import { lazy, remember } from "../../core/lazy";
import { ancestorsOf, isDotenv, isWithin, joinPath, nameOf } from "../../core/paths";
import { filesUnder, type Tree } from "../../core/tree";
import type { Mirror } from "./options";

/** One file and one copy of it. */
export interface Pair {
  readonly from: string;
  readonly to: string;
  readonly mirror: Mirror;
}

const RULE = "mirror";

function indexByFolders(index: Map<string, string[]>, path: string): void {
  for (const folder of ancestorsOf(path)) remember(index, folder, () => []).push(path);
}

/** Works out which files the mirrors copy. */
export class Pairs {
  readonly byCopy = new Map<string, Pair>();
  /** The folders that hold only copies. */
  readonly folders: string[] = [];
  /** The mirrors whose `from` is nowhere. */
  readonly idle: Mirror[] = [];
  /** For each folder, the outputs so far that lie in it at any depth. */
  private readonly outputsBelow = lazy(() => {
    const index = new Map<string, string[]>();
    for (const path of this.context.earlier.paths()) indexByFolders(index, path);
    return index;
  });
  private readonly sources = lazy(
    () =>
      new Set(
        this.context.earlier
          .paths()
          .flatMap((path) => this.context.earlier.inputsOf(path).map((input) => input.tree.label(input.path))),
      ),
  );

  constructor(
    private readonly tree: Tree,
    private readonly context: Pick<PlanContext, "earlier" | "revision">,
    private readonly mirrors: readonly Mirror[],
  ) {}

  /** A mirror may copy another's copy, so each comes after those that write its `from`. */
  addAll(reporterFor: (mirror: Mirror) => Reporter): void {
    const feeds = (a: Mirror, b: Mirror): boolean => isWithin(a.to, b.from) || isWithin(b.from, a.to);
    const done = new Set<Mirror>();
    const visit = (mirror: Mirror, trail: readonly Mirror[]): void => {
      if (done.has(mirror)) return;
      if (trail.includes(mirror))
        fail(
          RULE,
          mirror.at(),
          `the mirrors lead from ${mirror.from} back to itself`,
          "Choose one file that people edit, and copy from that.",
        );
      for (const other of this.mirrors.filter((each) => feeds(each, mirror))) visit(other, [...trail, mirror]);
      done.add(mirror);
      attempt(reporterFor(mirror), () => this.add(mirror));
    };
    for (const mirror of this.mirrors) attempt(reporterFor(mirror), () => visit(mirror, []));
  }

  private outputs(): string[] {
    return [...this.context.earlier.paths(), ...this.byCopy.keys()];
  }

  private add(mirror: Mirror): void {
    const all = mirror.isNested ? this.foldersWith(mirror.from) : [""];
    const own = all.filter(
      (folder) => folder === "" || !this.context.revision.isInInnerProject(joinPath(folder, mirror.from)),
    );
    const found = own.filter((folder) => this.addIn(folder, mirror));
    if (found.length === 0 && own.length === all.length) this.idle.push(mirror);
  }

  /** Not those inside a mirrored folder, which gets its copies as a whole. */
  private foldersWith(from: string): string[] {
    const wholes = this.mirrors.filter(({ isNested }) => !isNested).map(({ to }) => to);
    const folders = [...this.context.revision.files(), ...this.outputs()].flatMap((path) => {
      const at = `/${path}/`.indexOf(`/${from}/`);
      return at === -1 || path.includes("node_modules/") || wholes.some((to) => path.startsWith(`${to}/`))
        ? []
        : [path.slice(0, Math.max(0, at - 1))];
    });
    return [...new Set(folders)];
  }

  /** Whether there is anything to copy in the folder. */
  private addIn(folder: string, mirror: Mirror): boolean {
    const {
      tree,
      context: { earlier, revision },
    } = this;
    const [from, to] = [joinPath(folder, mirror.from), joinPath(folder, mirror.to)];
    const isRendered = earlier.has(from) || this.byCopy.has(from);
    if (isRendered || tree.kind(from) === "file") {
      if (!isRendered && (revision.kept([from]).length === 0 || isDotenv(tree.resolve(from).path)))
        fail(
          RULE,
          mirror.at(),
          `${from} is not copied, because git does not track it or it leads to an .env file, and it may hold secrets`,
          "Commit it, or mirror another file.",
        );
      if (mirror.isToFolder)
        fail(
          RULE,
          mirror.at(),
          `${to}/ names a folder, but ${from} is a file`,
          `Name the copy itself, such as ${to}/${nameOf(from)}.`,
        );
      this.put({ from, to, mirror });
      return true;
    }
    const onDisk = revision.kept(
      this.filesIn(from, to).filter((path) => !isDotenv(path) && !isDotenv(tree.resolve(path).path)),
    );
    const files = new Set([...onDisk, ...(this.outputsBelow().get(from) ?? [])]);
    if (files.size === 0) return false;
    if (mirror.after !== undefined)
      fail(RULE, mirror.at(), `"after" needs a file, but ${from} is a folder`, "Remove it, or mirror single files.");
    for (const path of files) this.put({ from: path, to: to + path.slice(from.length), mirror });
    this.folders.push(to);
    return true;
  }

  /** With what its links lead to, unless that is the copy or the folder itself. */
  private filesIn(folder: string, copy: string): string[] {
    const { tree } = this;
    const links: string[] = [];
    const noteLinks = (inner: string): boolean => {
      for (const [name, kind] of tree.list(joinPath(folder, inner)))
        if (kind === "link") links.push(joinPath(joinPath(folder, inner), name));
      return true;
    };
    noteLinks("");
    const behind = (link: string): string[] => {
      const real = tree.resolve(link).path;
      if (isWithin(real, folder) || isWithin(real, copy)) return [];
      return tree.kind(link) === "file" ? [link] : filesUnder(tree, link).map((path) => `${link}/${path}`);
    };
    return [...filesUnder(tree, folder, noteLinks).map((path) => `${folder}/${path}`), ...links.flatMap(behind)];
  }

  private put(pair: Pair): void {
    const { from, to, mirror } = pair;
    const rival = this.byCopy.get(to);
    if (
      rival?.from === from &&
      rival.mirror.after === mirror.after &&
      rival.mirror.keepsFrontmatter === mirror.keepsFrontmatter
    )
      return;
    if (rival || this.context.earlier.has(to))
      fail(
        RULE,
        mirror.at(),
        `${to} is written by ${rival ? `the mirror from ${rival.from}` : "a generator"} too`,
        "Give each file one origin: remove one of the two.",
      );
    if (this.sources().has(to) || this.context.earlier.isAmongSources(to))
      fail(
        RULE,
        mirror.at(),
        `${to} is a generator's source, so the mirror would overwrite what people edit`,
        "Mirror it the other way round.",
      );
    indexByFolders(this.outputsBelow(), to);
    this.byCopy.set(to, pair);
  }
}
