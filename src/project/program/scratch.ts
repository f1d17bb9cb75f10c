import { makeTemporary, removeTemporary } from "../../tree/temporary";

const SIGNALS: readonly NodeJS.Signals[] = [
  "SIGINT",
  "SIGTERM",
  "SIGHUP",
  process.platform === "win32" ? "SIGBREAK" : "SIGQUIT",
];

/** A new folder, which is removed on every way out, a signal included. */
export class Scratch {
  readonly folder: string;
  /** Ends what runs there, before the folder goes. */
  stop: (() => void) | undefined;

  constructor(parent: string) {
    this.folder = makeTemporary(parent, "agloom-copy-");
    for (const signal of SIGNALS) process.on(signal, this.onSignal);
    process.on("exit", this.remove);
  }

  readonly remove = (): void => {
    for (const signal of SIGNALS) process.off(signal, this.onSignal);
    process.off("exit", this.remove);
    this.stop?.();
    removeTemporary(this.folder);
  };

  private readonly onSignal = (signal: NodeJS.Signals): void => {
    this.remove();
    // Windows cannot raise most of these again.
    process.kill(process.pid, process.platform === "win32" ? "SIGTERM" : signal);
  };
}
