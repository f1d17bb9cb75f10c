import type { Expected, Kind } from "../core/tree";

/** Raw access to files below one root. It follows no link, and is only asked for paths that it listed. */
export interface Store {
  list(folder: string): ReadonlyMap<string, Kind>;
  read(path: string): Buffer;
  linkTarget(path: string): string;
  executable(path: string): boolean | undefined;
  holds(path: string, bytes: Buffer): boolean;
  expect(paths: Expected): void;
}

export const NO_ENTRIES: ReadonlyMap<string, Kind> = new Map();

/** A repair writes each file under a name like this first. One left by a killed run is no part of the project. */
export const TEMPORARY_PREFIX = ".agloom-drift-tmp-";
