// eslint-disable-next-line no-restricted-imports -- the one program besides git, which must be ended by its process id
import { type ChildProcess, spawn, spawnSync } from "node:child_process";
import { join } from "node:path";
import { fail } from "../../core/diagnostic";
import type { ProcessEnvironment } from "../../core/invocation";
import { findBash } from "../../git/programs";
import { errorCode } from "../../tree/disk";
import type { Scratch } from "./scratch";

const IS_WINDOWS = process.platform === "win32";
const DEFAULT_SECONDS = 600;
const KEPT_CHARACTERS = 4000;
/** How long the end of its output may take to arrive. A daemon that it started may hold that open for ever. */
const DRAIN_MS = 250;

/** How a command failed, and the end of what it printed. */
export interface Failure {
  readonly how: string;
  readonly printed: string;
}

/** Ends the command with all that it started, but for what left its process group. */
function stop(child: ChildProcess, { SystemRoot, SYSTEMROOT }: ProcessEnvironment): void {
  const { pid, exitCode, signalCode } = child;
  if (pid === undefined) return;
  if (IS_WINDOWS) {
    if (exitCode !== null || signalCode !== null) return;
    const taskkill = join(SystemRoot ?? SYSTEMROOT ?? "C:\\Windows", "System32", "taskkill.exe");
    spawnSync(taskkill, ["/pid", String(pid), "/t", "/f"], { stdio: "ignore", timeout: 30_000 });
    return void child.kill("SIGKILL");
  }
  try {
    process.kill(-pid, "SIGKILL");
  } catch (thrown) {
    // All have ended. macOS says so with EPERM.
    if (!["ESRCH", "EPERM"].includes(errorCode(thrown) ?? "")) throw thrown;
  }
}

/** Runs a command with no input and the variables `env`. Nothing that it prints is passed on. `ownEnv` is ours. */
export function runShell(
  command: string,
  scratch: Scratch,
  cwd: string,
  env: ProcessEnvironment,
  ownEnv: ProcessEnvironment,
): Promise<Failure | undefined> {
  const bash =
    findBash(ownEnv) ??
    fail(
      "generate",
      undefined,
      "the generate command runs in bash, which is not on the path",
      IS_WINDOWS
        ? "Install Git for Windows, which brings it."
        : "Install bash; in an Alpine container, run `apk add bash`.",
    );
  const wanted = Number(ownEnv.AGLOOM_DRIFT_GENERATE_TIMEOUT);
  const seconds = wanted > 0 ? Math.min(wanted, 86_400) : DEFAULT_SECONDS;
  const child = spawn(bash, ["-eo", "pipefail", "-c", command], {
    cwd,
    env,
    stdio: ["ignore", "pipe", "pipe"],
    detached: !IS_WINDOWS,
    windowsHide: true,
  });
  scratch.stop = () => stop(child, ownEnv);
  let [printed, isLate] = ["", false];
  const streams = [child.stdout, child.stderr];
  for (const stream of streams)
    stream.setEncoding("utf8").on("data", (text: string) => (printed = (printed + text).slice(-KEPT_CHARACTERS)));
  let timer = setTimeout(() => {
    isLate = true;
    scratch.stop?.();
  }, seconds * 1000);
  child.on("exit", () => {
    scratch.stop?.();
    scratch.stop = undefined;
    clearTimeout(timer);
    timer = setTimeout(() => streams.forEach((stream) => stream.destroy()), DRAIN_MS);
  });
  return new Promise<Failure | undefined>((resolve) => {
    child.on("error", ({ message }) => resolve({ how: "could not be started", printed: message }));
    child.on("close", (code, signal) => {
      const how = isLate
        ? `did not end within ${seconds} seconds (see AGLOOM_DRIFT_GENERATE_TIMEOUT)`
        : signal
          ? `was ended by ${signal}`
          : `failed with exit code ${code}`;
      // What is left of a secret that was cut in two could not be recognised.
      const whole = printed.length < KEPT_CHARACTERS ? printed : printed.replace(/^\S*/, "");
      resolve(code === 0 ? undefined : { how, printed: whole });
    });
  }).finally(() => clearTimeout(timer));
}
