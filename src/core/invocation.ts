import type { Readable } from "node:stream";

export type ProcessEnvironment = Readonly<Record<string, string | undefined>>;

export interface OutputStream {
  write(chunk: string | Buffer): unknown;
  readonly isTTY?: boolean | undefined;
  readonly columns?: number | undefined;
}

/** All that a `main` takes from its process, so that a test can call it many times in one. */
export interface Invocation {
  readonly args: readonly string[];
  readonly cwd: string;
  readonly env: ProcessEnvironment;
  /** Opens the input, which only the hook reads. */
  readonly stdin?: (() => Readable) | undefined;
  /** The script that was started. */
  readonly program?: string | undefined;
  readonly stdout: OutputStream;
  readonly stderr: OutputStream;
  /** How long to wait before a generator is run again to see its time stamps move, if not a second. */
  readonly repeatAfterMs?: number | undefined;
}
