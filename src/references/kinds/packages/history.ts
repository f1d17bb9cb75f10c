import { lazy } from "../../../core/lazy";
import { withoutBom } from "../../../core/text/encoding";
import type { SearchedRepository } from "../../repository";
import { currentBytes, type FileChange, fileChanges } from "../file-changes";
import { isPackageManifest, type Requirement, requirementsIn } from "./manifests";

export interface PackageManifest {
  readonly text: string;
  /** Nothing if it does not parse. */
  readonly requirements: () => readonly Requirement[] | undefined;
}

/** What the manifests of a repository require, and how that changed. */
export interface Packages {
  readonly present: () => ReadonlyMap<string, PackageManifest>;
  readonly changes: () => readonly FileChange<PackageManifest>[];
}

const FEW = 20;
const KNOWN = new WeakMap<SearchedRepository, Packages>();

function manifestOf(path: string, bytes: Buffer | undefined): PackageManifest {
  const text = withoutBom(bytes?.toString() ?? "");
  return { text, requirements: lazy(() => bytes && requirementsIn(path, text)) };
}

/** Two kinds ask, and each manifest is read once. */
export function packagesIn(repository: SearchedRepository): Packages {
  const packages = KNOWN.get(repository) ?? {
    present: lazy(() => {
      const paths = [...repository.files()].filter(isPackageManifest);
      repository.tree.expect(() => paths);
      return new Map(paths.map((path) => [path, manifestOf(path, currentBytes(repository, path))]));
    }),
    changes: lazy(() =>
      fileChanges(repository, {
        kinds: ["dependency", "version"],
        noun: "manifests",
        isWanted: isPackageManifest,
        read: manifestOf,
      }),
    ),
  };
  KNOWN.set(repository, packages);
  return packages;
}

/** What a change dropped or gave another range. One that left a manifest unparsable has lost nothing. */
export function droppedBy({ before, after }: FileChange<PackageManifest>): Requirement[] {
  const [then, now] = [before.requirements() ?? [], after ? after.requirements() : []];
  if (!now) return [];
  const isAt = ({ name, range }: Requirement, at: number): boolean => now[at]?.name === name && now[at].range === range;
  // Nearly all stand where they stood, counted from one of the ends.
  const moved = then.filter((each, at) => !isAt(each, at) && !isAt(each, at + now.length - then.length));
  if (moved.length <= FEW) return moved.filter((each) => !now.some((_, at) => isAt(each, at)));
  const kept = new Set(now.map(({ name, range }) => `${name} ${range}`));
  return moved.filter(({ name, range }) => !kept.has(`${name} ${range}`));
}

export function lineOf(manifest: PackageManifest, text: string): number {
  return manifest.text.slice(0, Math.max(0, manifest.text.indexOf(text))).split("\n").length;
}
