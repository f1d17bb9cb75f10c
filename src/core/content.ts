import { lazy } from "./lazy";
import { readBytes } from "./source";
import { decodeLossless, encodeLossless } from "./text/encoding";
import { Traced } from "./text/traced";
import type { File } from "./tree";

/** What is in one file, rendered or committed. Either form is made from the other only when needed. */
export interface Content {
  readonly bytes: () => Buffer;
  readonly traced: () => Traced;
  /** Set where the mode matters: on a copy of a source, and on a committed file. */
  readonly executable?: (() => boolean | undefined) | undefined;
  /** The content was built on the file on disk, so it may hold people's keys or text. */
  readonly shared?: boolean | undefined;
  /** Set by a generator whose reading of the data is finer than ours: by that reading, the data on disk differs. */
  readonly changesData?: boolean | undefined;
  /** Other bytes that the real tool could equally have left, if there are any. */
  readonly alternative?: (() => Buffer | undefined) | undefined;
  /** The marker lines around each stretch of a shared text that is ours. */
  readonly blocks?: readonly Block[] | undefined;
}

export interface Block {
  readonly opening: string;
  readonly closing: string;
}

export function textContent(traced: Traced): Content {
  return { bytes: () => traced.bytes, traced: () => traced };
}

/** For text that may hold stray bytes, as `decodeLossless` leaves them. */
export function losslessContent(traced: Traced): Content {
  return { bytes: lazy(() => encodeLossless(traced.text)), traced: () => traced };
}

export function copyOf(file: File): Content {
  const { tree, path } = file;
  const bytes = readBytes(file);
  return {
    bytes: () => bytes,
    traced: lazy(() => Traced.of({ path: tree.label(path), text: decodeLossless(bytes), pin: tree.pin })),
    executable: lazy(() => tree.executable(path)),
  };
}

/** A file as it is committed. No source made its text. */
export function committedContent(bytes: () => Buffer, executable?: () => boolean | undefined): Content {
  return { bytes, traced: lazy(() => Traced.plain(decodeLossless(bytes()))), executable, shared: true };
}

export function textOf(content: Content | undefined): string {
  return content?.traced().text ?? "";
}

/** One file to write, or to delete if it has no bytes. Repairs, patches and commits are all lists of these. */
export interface Change {
  readonly path: string;
  readonly bytes: Buffer | undefined;
  readonly executable: boolean;
}
