import { chmodSync, mkdtempSync, readdirSync, readFileSync, realpathSync, rmSync } from "node:fs";
import { join } from "node:path";
import { messageOf } from "../../core/diagnostic";

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;
const MOST_MINUTES = 10;
const KEPT_CHARACTERS = 4000;
const PID_FILE = ".agloom-drift-pid";

/** `@actions/exec` gives no handle on the process, so the command gets a process group whose id is left in a file. */
const WRAPPER =
  'set -m; bash -eo pipefail -c "$1" & set +m; echo $! >"$2"; wait $!; code=$?; kill -KILL -- -$! 2>/dev/null; rm -f "$2"; exit $code';

function stopCommand(scratch: string): void {
  try {
    process.kill(-Number(readFileSync(join(scratch, PID_FILE), "utf8").trim() || NaN), "SIGKILL");
  } catch {
    // It has not started, or has ended.
  }
}

function makeWritable(folder: string): void {
  chmodSync(folder, 0o700);
  for (const entry of readdirSync(folder, { withFileTypes: true }))
    if (entry.isDirectory()) makeWritable(join(folder, entry.name));
}

function remove(folder: string): void {
  try {
    rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
  } catch {
    // Some package managers leave folders that cannot be written to.
    makeWritable(folder);
    rmSync(folder, { recursive: true, force: true });
  }
}

/** Lends `work` a new folder, which is removed on every way out, a signal included. */
export async function withScratch<T>(parent: string, work: (scratch: string) => Promise<T>): Promise<T> {
  const scratch = realpathSync.native(mkdtempSync(join(parent, "agloom-copy-")));
  const cleanUp = (): void => {
    for (const signal of SIGNALS) process.off(signal, onSignal);
    process.off("exit", cleanUp);
    stopCommand(scratch);
    remove(scratch);
  };
  const onSignal = (signal: NodeJS.Signals): void => {
    cleanUp();
    process.kill(process.pid, signal);
  };
  for (const signal of SIGNALS) process.on(signal, onSignal);
  process.on("exit", cleanUp);
  try {
    return await work(scratch);
  } finally {
    cleanUp();
  }
}

/** Runs a command with no input. Nothing that it prints is passed on. For a failure, it gives how and the end of that. */
export async function runShell(
  command: string,
  scratch: string,
  cwd: string,
  env: Record<string, string>,
): Promise<{ how: string; printed: string } | undefined> {
  const { exec } = await import("@actions/exec");
  let [printed, isLate] = ["", false];
  const keep = (chunk: Buffer): void => void (printed = (printed + chunk.toString()).slice(-KEPT_CHARACTERS));
  const timer = setTimeout(() => {
    isLate = true;
    stopCommand(scratch);
  }, MOST_MINUTES * 60_000);
  try {
    const options = {
      cwd,
      env,
      input: Buffer.alloc(0),
      silent: true,
      ignoreReturnCode: true,
      listeners: { stdout: keep, stderr: keep },
    };
    const code = await exec("bash", ["-c", WRAPPER, "bash", command, join(scratch, PID_FILE)], options);
    return code === 0
      ? undefined
      : { how: isLate ? `did not end within ${MOST_MINUTES} minutes` : `failed with exit code ${code}`, printed };
  } catch (thrown) {
    return { how: "could not be started", printed: messageOf(thrown) };
  } finally {
    clearTimeout(timer);
  }
}
