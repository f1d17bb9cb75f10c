import type { Traced } from "../../core/text/traced";
import type { Tree } from "../../core/tree";

/** The variables of one layer. */
export interface Values {
  readonly declaredIn: string;
  readonly names: readonly string[];
  get(name: string): Traced | undefined;
}

/** A plugin, or the project itself. Later layers write over earlier ones. */
export interface Layer {
  readonly name: string;
  /** Where the search for `AGLOOM.md` starts. */
  readonly root: Tree;
  /** The folder that is laid out like `.agloom/`. */
  readonly sources: Tree;
  readonly values: Values;
}
