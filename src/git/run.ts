import { spawn, spawnSync } from "node:child_process";
import { tmpdir } from "node:os";
import { error, fail, Problem } from "../core/diagnostic";
import type { ProcessEnvironment } from "../core/invocation";
import { withoutCredentials } from "../core/text/url";
import { errorCode } from "../tree/disk";
import { outputOf } from "./background";
import { findProgram } from "./programs";

export type GitConfig = readonly (readonly [key: string, value: string])[];

export interface GitResult {
  readonly ok: boolean;
  readonly stdout: Buffer;
  /** What git said, without credentials. */
  readonly stderr: string;
  readonly fault?: "not-installed" | "timeout" | "too-large" | undefined;
}

interface Call {
  readonly input?: string | Buffer | undefined;
  readonly env?: ProcessEnvironment | undefined;
  readonly maxBytes?: number | undefined;
}

/** Nothing of the repository runs, and no setting of the user changes what is printed. */
const ALWAYS: GitConfig = [
  ["core.hooksPath", "/dev/null"],
  ["core.fsmonitor", "false"],
  ["gc.auto", "0"],
  ["maintenance.auto", "false"],
  ["protocol.ext.allow", "never"],
  ["log.showSignature", "false"],
  ["log.showRoot", "false"],
];
const NEVER_PROMPT = {
  GIT_TERMINAL_PROMPT: "0",
  GCM_INTERACTIVE: "never",
  GIT_ASKPASS: "",
  SSH_ASKPASS: "",
  SSH_ASKPASS_REQUIRE: "never",
};
const NOT_INSTALLED: GitResult = { ok: false, stdout: Buffer.alloc(0), stderr: "", fault: "not-installed" };
/** Before 2.31, git ignores settings that come through the environment. */
const OLDEST = 2031;
const DEFAULT_PATIENCE_SECONDS = 30;
// A local command says nothing while it works, so it gets longer than a silent remote.
const LOCAL_PATIENCE_FACTOR = 4;

/** Runs git in one folder, with no shell, hook or prompt. Settings travel in the environment, never as arguments. */
export class Git {
  private readonly patience: number;

  constructor(
    readonly cwd: string,
    private readonly env: ProcessEnvironment,
    private config: GitConfig = [],
    private readonly program = findProgram("git", env),
  ) {
    const seconds = Number(env.AGLOOM_DRIFT_GIT_TIMEOUT);
    this.patience = 1000 * (seconds > 0 ? seconds : DEFAULT_PATIENCE_SECONDS);
  }

  in(cwd: string, config: GitConfig = []): Git {
    return new Git(cwd, this.env, [...this.config, ...config], this.program);
  }

  get temporary(): string {
    return this.env.RUNNER_TEMP || (process.platform === "win32" ? undefined : this.env.TMPDIR) || tmpdir();
  }

  /** Adds settings for all later commands. */
  configure(config: GitConfig): void {
    this.config = [...this.config, ...config];
  }

  /** Such as 2039 for 2.39. Nothing if git is not installed. */
  version(): number | undefined {
    const [, major, minor] = /(\d+)\.(\d+)/.exec(this.try(["--version"]).stdout.toString()) ?? [];
    return major === undefined ? undefined : Number(major) * 1000 + Number(minor);
  }

  requireRecent(): void {
    const version = this.version() ?? OLDEST;
    const message = `git ${Math.floor(version / 1000)}.${version % 1000} is too old`;
    if (version < OLDEST)
      fail("git", undefined, message, "Install git 2.31 or later; in a container job, use a newer image.");
  }

  try(args: readonly string[], call: Call = {}): GitResult {
    if (this.program === undefined) return NOT_INSTALLED;
    const result = spawnSync(this.program, args, {
      cwd: this.cwd,
      env: this.environment(call),
      input: call.input ?? "",
      maxBuffer: call.maxBytes ?? 1024 ** 3,
      timeout: this.patience * LOCAL_PATIENCE_FACTOR,
      killSignal: "SIGKILL",
    });
    const code = errorCode(result.error);
    if (code === "ETIMEDOUT") throw this.failure(args, { stderr: "", fault: "timeout" }, LOCAL_PATIENCE_FACTOR);
    return {
      ok: result.status === 0 && code !== "ENOBUFS",
      stdout: result.stdout ?? Buffer.alloc(0),
      stderr: withoutCredentials(String(result.stderr ?? "")),
      fault: code === "ENOENT" ? "not-installed" : code === "ENOBUFS" ? "too-large" : undefined,
    };
  }

  /** The output of a command that must succeed. */
  text(args: readonly string[], call?: Call): string {
    const result = this.try(args, call);
    if (!result.ok) throw this.failure(args, result);
    return result.stdout.toString();
  }

  /** The output of a local command that works while we do. Nothing if it fails, or there is no room for a temporary file. */
  inBackground(args: readonly string[]): Promise<string | undefined> {
    const timeout = this.patience * LOCAL_PATIENCE_FACTOR;
    return this.program === undefined
      ? Promise.resolve(undefined)
      : outputOf(this.program, args, { cwd: this.cwd, env: this.environment({}), timeout }, this.temporary);
  }

  /** For a command that talks to a remote. It is stopped, with its helpers, once it stays silent for too long. */
  start(args: readonly string[], call: Call = {}): Promise<GitResult> {
    if (this.program === undefined) return Promise.resolve(NOT_INSTALLED);
    // Its own session has no terminal for ssh to prompt on, and can be killed as a whole.
    const detached = process.platform !== "win32";
    const child = spawn(this.program, args, { cwd: this.cwd, env: this.environment(call), detached });
    const stdout: Buffer[] = [];
    const stderr: Buffer[] = [];
    return new Promise((resolve) => {
      const finish = (ok: boolean, fault?: GitResult["fault"]): void => {
        clearTimeout(timer);
        const said = withoutCredentials(Buffer.concat(stderr).toString());
        resolve({ ok, stdout: Buffer.concat(stdout), stderr: said, fault });
      };
      const timer = setTimeout(() => {
        if (detached && child.pid !== undefined) process.kill(-child.pid, "SIGKILL");
        else child.kill("SIGKILL");
        child.stdout.destroy();
        child.stderr.destroy();
        finish(false, "timeout");
      }, this.patience);
      const collect = (into: Buffer[]) => (chunk: Buffer) => {
        into.push(chunk);
        timer.refresh();
      };
      child.stdout.on("data", collect(stdout));
      child.stderr.on("data", collect(stderr));
      child.stdin.on("error", () => undefined).end(call.input);
      child.on("error", () => finish(false, "not-installed"));
      child.on("close", (status) => finish(status === 0));
    });
  }

  /** Why a command failed, in one line. */
  reason({ stderr, fault }: Pick<GitResult, "stderr" | "fault">, factor = 1): string {
    if (fault === "not-installed") return "git is not installed, or only inside the repository";
    if (fault === "timeout") {
      return `it timed out, with no answer for ${(this.patience * factor) / 1000} s (see AGLOOM_DRIFT_GIT_TIMEOUT)`;
    }
    const lines = stderr.split(/[\r\n]+/).filter((line) => line.trim() !== "");
    const telling = lines.filter((line) => /^(?:fatal|error|remote: error|ssh):|denied/.test(line));
    return (telling.length > 0 ? telling.slice(0, 2) : lines.slice(-1)).join(" ").slice(0, 500) || "git gave no reason";
  }

  failure(args: readonly string[], result: Pick<GitResult, "stderr" | "fault">, factor = 1): Problem {
    if (!result.fault) this.requireRecent();
    const message = `git ${args[0] ?? ""} failed: ${this.reason(result, factor)}`;
    return new Problem(error("git", undefined, message, "Make sure that `git status` works here, then run again."));
  }

  private environment(call: Call): NodeJS.ProcessEnv {
    const env: NodeJS.ProcessEnv = { ...this.env, ...NEVER_PROMPT, LC_ALL: "C", GIT_OPTIONAL_LOCKS: "0", ...call.env };
    let count = Number(env.GIT_CONFIG_COUNT) || 0;
    for (const [key, value] of [...ALWAYS, ...this.config]) {
      env[`GIT_CONFIG_KEY_${count}`] = key;
      env[`GIT_CONFIG_VALUE_${count++}`] = value;
    }
    return { ...env, GIT_CONFIG_COUNT: String(count) };
  }
}

/** The fields of output that `-z` ended with NULs. */
export function fieldsOf(output: string): string[] {
  return output.split("\0").slice(0, -1);
}
