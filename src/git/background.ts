import { spawn, type SpawnOptions } from "node:child_process";
import { closeSync, fstatSync, openSync, readSync, unlinkSync } from "node:fs";
import { join } from "node:path";
import { errorCode } from "../tree/disk";

const MOST_BYTES = 500 * 1024 * 1024;

/** A file with no name, which is gone once it is closed. */
function namelessFile(folder: string): number | undefined {
  const path = join(folder, `agloom-drift-${process.pid}-${Math.random().toString(36).slice(2)}`);
  try {
    const file = openSync(path, "wx+", 0o600);
    unlinkSync(path);
    return file;
  } catch (thrown) {
    if (errorCode(thrown) === undefined) throw thrown;
    return undefined;
  }
}

function contentOf(file: number): string | undefined {
  const { size } = fstatSync(file);
  const bytes = Buffer.allocUnsafe(size > MOST_BYTES ? 0 : size);
  return readSync(file, bytes, 0, bytes.length, 0) === size ? bytes.toString() : undefined;
}

/** What a program prints, if it succeeds. That goes into a file, since a pipe would stop it for as long as we are busy. */
export function outputOf(
  program: string,
  args: readonly string[],
  options: SpawnOptions,
  temporary: string,
): Promise<string | undefined> {
  const file = namelessFile(temporary);
  if (file === undefined) return Promise.resolve(undefined);
  return new Promise<boolean>((resolve) =>
    spawn(program, args, { ...options, stdio: ["ignore", file, "ignore"], killSignal: "SIGKILL" })
      .on("error", () => resolve(false))
      .on("exit", (status) => resolve(status === 0)),
  )
    .then(
      (hasSucceeded) => (hasSucceeded ? contentOf(file) : undefined),
      () => undefined,
    )
    .finally(() => closeSync(file));
}
