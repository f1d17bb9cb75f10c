/** One script or target of a manifest. */
export interface Task {
  /** What it runs, as it is written. A recipe's first line has its prerequisites. */
  readonly body: string;
  /** The same with its own name and variables filled in, by which it is known again after a rename. */
  readonly command: () => string;
  readonly line: () => number;
  /** The words after its name may be its arguments. */
  readonly hasParameters?: boolean;
}

/** Another file, or a folder of them, whose tasks a manifest has too. */
export interface Include {
  /** From the manifest's folder. It may have a `*`, or a variable that we cannot fill in. */
  readonly path: string;
  /** Where else it may be. */
  readonly others?: readonly string[];
  /** What stands before their names. */
  readonly prefix: string;
}

export interface Manifest {
  readonly tasks: ReadonlyMap<string, Task>;
  /** Whether it can run a name that it does not list: by a pattern, an alias or a computed target. */
  readonly mayRun: (name: string) => boolean;
  /** Whether a dependency may bring a program of this name. */
  readonly hasProgram?: (name: string) => boolean;
  readonly includes: readonly Include[];
  /** The name of its package. */
  readonly name?: unknown;
}

/** Nothing if it does not parse, for then it is not known which tasks it lacks. `isLenient` gives those that it shows. */
export type ManifestReader = (text: string, path: string, isLenient: boolean) => Manifest | undefined;

/** A command that reads its task's name does something else under another. */
export function withOwnName(command: string, name: string | false): string {
  return name === false ? command : `${command}\0${name}`;
}

/** The line on which a key first stands after a heading. */
export function lineOfKey(text: string, heading: string, key: string): number {
  const start = Math.max(0, text.indexOf(heading));
  const escaped = key.replace(/[^\w]/g, "\\$&");
  const at = text.slice(start).search(new RegExp(String.raw`(?<![\w:-])${escaped}["']?\s*[:=\].]`));
  return text.slice(0, start + Math.max(0, at)).split("\n").length;
}
