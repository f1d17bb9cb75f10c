import { makeTemporary, removeTemporary, temporaryFault } from "../../tree/temporary";

const SIGNALS: readonly NodeJS.Signals[] = [
  "SIGINT",
  "SIGTERM",
  "SIGHUP",
  process.platform === "win32" ? "SIGBREAK" : "SIGQUIT",
];

export interface Scratch {
  readonly folder: string;
  /** Ends what runs there, before the folder goes. */
  stop?: (() => void) | undefined;
}

/** Lends `work` a new folder, which is removed on every way out, a signal included. */
export async function withScratch<T>(parent: string, work: (scratch: Scratch) => Promise<T>): Promise<T> {
  const scratch: Scratch = { folder: makeTemporary(parent, "agloom-copy-") };
  const cleanUp = (): void => {
    for (const signal of SIGNALS) process.off(signal, onSignal);
    process.off("exit", cleanUp);
    scratch.stop?.();
    removeTemporary(scratch.folder);
  };
  const onSignal = (signal: NodeJS.Signals): void => {
    cleanUp();
    // Windows cannot raise most of these again.
    process.kill(process.pid, process.platform === "win32" ? "SIGTERM" : signal);
  };
  for (const signal of SIGNALS) process.on(signal, onSignal);
  process.on("exit", cleanUp);
  try {
    return await work(scratch);
  } catch (thrown) {
    throw temporaryFault(parent, thrown);
  } finally {
    cleanUp();
  }
}
