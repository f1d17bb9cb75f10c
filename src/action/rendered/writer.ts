import { once } from "node:events";
import fs from "node:fs";
import { Worker } from "node:worker_threads";

/** A file to make: from bytes, or as a link to an equal file that came before it. */
interface Entry {
  readonly path: string;
  readonly mode: number;
  readonly from: Uint8Array | string;
}

const BATCH = 250;
/** How many of the last files a new one may be equal to. The outputs of one source follow each other. */
const REMEMBERED = 4;

/** This also runs in a worker, from its text, so it may use nothing but its arguments. */
function writeEntries(files: typeof fs, root: string, folders: Set<string>, entries: readonly Entry[]): void {
  for (const { path, mode, from } of entries) {
    const file = `${root}/${path}`;
    const folder = file.slice(0, file.lastIndexOf("/"));
    if (!folders.has(folder)) files.mkdirSync(folder, { recursive: true });
    folders.add(folder);
    try {
      if (typeof from === "string") files.linkSync(`${root}/${from}`, file);
      else files.writeFileSync(file, from, { mode, flag: "wx" });
    } catch {
      // The disk has no hard links, or the name is taken, perhaps by a link that must not be written through.
      const bytes = typeof from === "string" ? files.readFileSync(`${root}/${from}`) : from;
      files.rmSync(file, { force: true });
      files.writeFileSync(file, bytes, { mode });
    }
  }
}

function startWorker(root: string): { readonly worker: Worker; readonly ended: Promise<unknown> } {
  const script = `
    const { parentPort, workerData } = require("node:worker_threads");
    const [write, folders] = [${writeEntries.toString()}, new Set()];
    parentPort.on("message", (entries) => (entries ? write(require("node:fs"), workerData, folders, entries) : parentPort.close()));`;
  // With a small heap the worker soon lets go of the bytes that it has written.
  const resourceLimits = { maxYoungGenerationSizeMb: 2 };
  const worker = new Worker(script, { eval: true, workerData: root, execArgv: [], resourceLimits });
  const ended = once(worker, "exit");
  // A run that fails never waits for it.
  ended.catch(() => undefined);
  worker.unref();
  return { worker, ended };
}

/** Fills a folder. Making thousands of files is mostly the kernel's work, so a second thread does it while we render. */
export class FolderWriter {
  private readonly waiting: Entry[] = [];
  private recent: { readonly bytes: Buffer; readonly mode: number; readonly path: string }[] = [];
  private started: ReturnType<typeof startWorker> | undefined;

  constructor(private readonly root: string) {}

  add(path: string, bytes: Buffer, isExecutable: boolean): void {
    const mode = isExecutable ? 0o755 : 0o644;
    const twin = this.recent.find((each) => each.bytes === bytes && each.mode === mode);
    // A buffer may be a small part of a large one, and all of that would be sent.
    this.waiting.push({ path, mode, from: twin?.path ?? new Uint8Array(bytes) });
    if (!twin) this.recent = [{ bytes, mode, path }, ...this.recent.slice(0, REMEMBERED - 1)];
    if (this.waiting.length === BATCH) this.send((this.started ??= startWorker(this.root)).worker);
  }

  /** Once this ends, every file that was added is there. */
  async finish(): Promise<void> {
    const { started } = this;
    [this.started, this.recent] = [undefined, []];
    if (!started) return writeEntries(fs, this.root, new Set(), this.waiting.splice(0));
    this.send(started.worker);
    started.worker.ref();
    started.worker.postMessage(null);
    await started.ended;
  }

  private send(worker: Worker): void {
    const entries = this.waiting.splice(0);
    worker.postMessage(
      entries,
      entries.flatMap(({ from }) => (typeof from === "string" ? [] : [from.buffer as ArrayBuffer])),
    );
  }
}
