import { folderOf, nameOf } from "../core/paths";
import type { Expected, Kind } from "../core/tree";
import { ChangedStore } from "../tree/changed";
import { MODES } from "../tree/listed";
import type { Store } from "../tree/store";
import type { LineEnds } from "./line-ends";
import type { Repository } from "./repository";

/** Files on disk with the line ends and modes that git would store. */
class CheckoutStore implements Store {
  constructor(
    private readonly repository: Repository,
    private readonly lineEnds: LineEnds,
  ) {}

  list(folder: string): ReadonlyMap<string, Kind> {
    return this.repository.disk.list(folder);
  }

  read(path: string): Buffer {
    return this.lineEnds.stored(path, this.repository.disk.read(path));
  }

  linkTarget(path: string): string {
    return this.repository.disk.linkTarget(path);
  }

  executable(path: string): boolean | undefined {
    const onDisk = this.repository.disk.executable(path);
    const entry = this.repository.index().entries.get(path);
    const staged = entry && entry.mode === MODES.executable;
    return onDisk === staged || this.repository.settings().get("core.filemode") !== "false" ? onDisk : staged;
  }

  holds(path: string, bytes: Buffer): boolean {
    return this.repository.disk.holds(path, bytes) || this.read(path).equals(bytes);
  }

  expect(paths: Expected): void {
    this.lineEnds.expect(paths);
  }
}

/** The work tree as `git add --all` would see it: with what a sparse checkout left out, and links where git has links. */
export function workTreeStore(repository: Repository, lineEnds: LineEnds): Store {
  const { entries, skipped, links } = repository.index();
  const onDisk = (path: string): Kind | undefined => repository.disk.list(folderOf(path)).get(nameOf(path));
  const isLinkAsText = (path: string): boolean =>
    onDisk(path) === "file" && repository.settings().get("core.symlinks") === "false";
  const paths = [...skipped.filter((path) => onDisk(path) === undefined), ...links.filter(isLinkAsText)];
  const fromIndex = new Map(
    paths.flatMap((path) => [entries.get(path) ?? []].flat().map((entry) => [path, entry] as const)),
  );
  const checkout = new CheckoutStore(repository, lineEnds);
  return fromIndex.size === 0 ? checkout : new ChangedStore(checkout, repository.listed(fromIndex));
}
