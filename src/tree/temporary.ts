import { chmodSync, mkdtempSync, readdirSync, realpathSync, rmSync } from "node:fs";
import { join } from "node:path";
import { error, Problem } from "../core/diagnostic";
import { errorCode } from "./disk";

/** A failure of the system while we wrote below the temporary folder `parent`, as a problem with a cure. Anything else is as it was. */
export function temporaryFault(parent: string, thrown: unknown): unknown {
  const code = errorCode(thrown);
  if (code === undefined || !(thrown instanceof Error && "syscall" in thrown)) return thrown;
  const remedy = ["ENOSPC", "EDQUOT"].includes(code)
    ? "Free some space there, or set TMPDIR to a larger disk."
    : "Set TMPDIR (on Windows TEMP, in a workflow RUNNER_TEMP) to a folder that exists, can be written to and takes links.";
  return new Problem(
    error("temporary-folder", undefined, `the temporary folder ${parent} cannot be used (${code})`, remedy),
  );
}

export function makeTemporary(parent: string, prefix: string): string {
  try {
    return realpathSync.native(mkdtempSync(join(parent, prefix)));
  } catch (thrown) {
    throw temporaryFault(parent, thrown);
  }
}

function makeWritable(folder: string): void {
  chmodSync(folder, 0o700);
  for (const entry of readdirSync(folder, { withFileTypes: true }))
    if (entry.isDirectory()) makeWritable(join(folder, entry.name));
}

export function removeTemporary(folder: string): void {
  try {
    rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
  } catch (thrown) {
    const code = errorCode(thrown) ?? "";
    // A daemon that the generator left still works there, which is no reason to lose the verdict.
    if (["EBUSY", "ENOTEMPTY"].includes(code)) return;
    if (!["EACCES", "EPERM"].includes(code)) throw thrown;
    // Some package managers leave folders that cannot be written to.
    makeWritable(folder);
    rmSync(folder, { recursive: true, force: true });
  }
}

/** Lends `work` a new folder below `parent`. */
export function inTemporary<T>(parent: string, prefix: string, work: (folder: string) => T): T {
  const folder = makeTemporary(parent, prefix);
  try {
    return work(folder);
  } catch (thrown) {
    throw temporaryFault(parent, thrown);
  } finally {
    removeTemporary(folder);
  }
}
