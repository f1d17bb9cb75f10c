import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { lazy } from "../../core/lazy";
import { sha256 } from "../../core/text/hash";
import { commonFolder } from "../../git/discovery";
import { errorCode } from "../../tree/disk";
import { replaceFile } from "../../tree/write";

const MOST_CONVERSATIONS = 50;
const KEPT_MS = 30 * 24 * 3600 * 1000;

const nameFor = (text: string): string => sha256(text, 24);

/** Where a work tree stood when a conversation began: its commit, if it had one, and the end of the log of `HEAD`. */
export interface Start {
  readonly commit: string | undefined;
  readonly mark: string;
}

/**
 * What the hook keeps of one conversation, in a folder of its own: for each work tree a `start-` file, and a `before-` file with
 * the hashes of what was broken by then. An empty file stands for each thing that it was told. Two runs at once cannot both make a file.
 */
export class Conversation {
  private readonly folder: string;
  private readonly workTree: string;
  private readonly before = lazy(() => new Set(this.read(`before-${this.workTree}`)?.split("\n")));

  constructor(
    private readonly gitFolder: string,
    id: string,
  ) {
    const common = commonFolder(gitFolder);
    this.folder = join(common, "agloom-drift", "conversations", nameFor(id));
    this.workTree = nameFor(relative(common, gitFolder));
  }

  start(): Start | undefined {
    const [, mark, commit] = /^(\w+) ([0-9a-f]{40,64})?$/.exec(this.read(`start-${this.workTree}`) ?? "") ?? [];
    if (mark !== undefined) return { commit, mark };
    return this.isOlderThanWorkTree() ? { commit: undefined, mark: "" } : undefined;
  }

  /** Whether this is its first note. A work tree that it made itself needs none. */
  begin({ commit = "", mark }: Start): boolean {
    return this.start() === undefined && this.make(`start-${this.workTree}`, `${mark} ${commit}`);
  }

  /** These are a person's, and count as told. */
  noteBroken(keys: readonly string[]): void {
    if (keys.length > 0)
      replaceFile(join(this.folder, `before-${this.workTree}`), Buffer.from(keys.map(nameFor).join("\n")));
  }

  knows(key: string): boolean {
    return this.before().has(nameFor(key)) || this.wasTold(key);
  }

  wasTold(key: string): boolean {
    return existsSync(join(this.folder, nameFor(key)));
  }

  /** Whether this run is the one to tell it. */
  claim(key: string): boolean {
    return this.make(nameFor(key), "");
  }

  private isOlderThanWorkTree(): boolean {
    const timeOf = (path: string): number => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? NaN;
    const made = timeOf(join(this.gitFolder, "commondir"));
    const names = existsSync(this.folder) ? readdirSync(this.folder) : [];
    return names.some((name) => name.startsWith("start-") && timeOf(join(this.folder, name)) <= made);
  }

  private read(name: string): string | undefined {
    return existsSync(join(this.folder, name)) ? readFileSync(join(this.folder, name), "utf8") : undefined;
  }

  private make(name: string, text: string): boolean {
    if (mkdirSync(this.folder, { recursive: true }) !== undefined) this.prune();
    try {
      writeFileSync(join(this.folder, name), text, { flag: "wx" });
      return true;
    } catch (thrown) {
      if (errorCode(thrown) === "EEXIST") return false;
      throw thrown;
    }
  }

  private prune(): void {
    const parent = dirname(this.folder);
    const others = readdirSync(parent)
      .map((name) => join(parent, name))
      .filter((path) => path !== this.folder)
      .map((path) => ({ path, time: statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0 }))
      .sort((a, b) => b.time - a.time);
    for (const [at, { path, time }] of others.entries())
      if (at >= MOST_CONVERSATIONS - 1 || Date.now() - time > KEPT_MS) rmSync(path, { recursive: true, force: true });
  }
}
