import { randomUUID } from "node:crypto";
import { mkdirSync } from "node:fs";
import { EOL, tmpdir } from "node:os";
import type { error, getInput, setOutput, setSecret } from "@actions/core";
import type { Invocation } from "../core/invocation";

/** What we use of `@actions/core`. That reads and writes its own process, so only the entry point imports it. */
export interface Toolkit extends Record<"error" | "warning" | "notice", typeof error> {
  readonly getInput: typeof getInput;
  readonly setSecret: typeof setSecret;
  readonly setOutput: typeof setOutput;
}

/** The runner that started the action. */
export interface Runner extends Pick<Invocation, "cwd" | "env" | "stdout" | "program" | "repeatAfterMs"> {
  readonly toolkit: Toolkit;
  /** The least time between two writes to the API. */
  readonly writeGapMs: number;
}

/** Prints text that may hold users' content. The runner would obey a `::command::` or `##[command]` in it. */
export function printUntrusted({ stdout }: Runner, text: string): void {
  if (text === "") return;
  const token = randomUUID();
  stdout.write(`::stop-commands::${token}${EOL}${text}${text.endsWith("\n") ? "" : EOL}::${token}::${EOL}`);
}

export function temporaryFolder({ env }: Runner): string {
  const folder = env.RUNNER_TEMP ?? tmpdir();
  mkdirSync(folder, { recursive: true });
  return folder;
}
