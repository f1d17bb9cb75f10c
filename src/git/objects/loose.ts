import { readFileSync, statSync } from "node:fs";
import { libraries } from "../../core/libraries";
import { errorCode } from "../../tree/disk";

/** A larger file is left to git, which can stop at a limit. Inflated, one of this size is still below ours. */
const LARGEST = 64 * 1024;

/**
 * An object that is not yet packed, as those of recent commits are. Reading its file saves a start of git.
 * Nothing if git has to be asked, which also says what is wrong with a damaged one.
 */
export function looseObject(gitFolder: string, type: "blob" | "commit", id: string): Buffer | undefined {
  const file = `${gitFolder}/objects/${id.slice(0, 2)}/${id.slice(2)}`;
  try {
    const stats = /^[0-9a-f]{40,64}$/.test(id) ? statSync(file, { throwIfNoEntry: false }) : undefined;
    if (!stats || stats.size > LARGEST) return undefined;
    const whole = libraries.zlib().inflateSync(readFileSync(file));
    const bytes = whole.subarray(whole.indexOf(0) + 1);
    return whole.toString("latin1", 0, whole.indexOf(0)) === `${type} ${bytes.length}` ? bytes : undefined;
  } catch (thrown) {
    if (errorCode(thrown) === undefined) throw thrown;
    return undefined;
  }
}
