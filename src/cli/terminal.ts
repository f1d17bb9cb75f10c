import type { Diagnostic } from "../core/diagnostic";
import { lazy } from "../core/lazy";
import { ansiColour, formatDiagnostics, noColour, type Paint } from "../report/text";
import { visibleLine } from "../report/visible";

const QUIET_START_MS = 300;
const CLEAR_LINE = "\r\x1b[K";

function paintFor({ isTTY }: NodeJS.WriteStream): Paint {
  return isTTY && !process.env.NO_COLOR && process.env.TERM !== "dumb" ? ansiColour : noColour;
}

/** Results go to stdout, and messages and progress to stderr. */
export class Terminal {
  private readonly opened: NodeJS.WriteStream[] = [];
  private readonly stdout = lazy(() => this.open(process.stdout));
  private readonly stderr = lazy(() => this.open(process.stderr));
  private showsProgress = false;

  get paint(): Paint {
    return paintFor(this.stdout());
  }

  result(text: string | Buffer): void {
    this.clearProgress();
    if (text.length > 0) this.stdout().write(text);
  }

  message(text: string): void {
    this.clearProgress();
    if (text !== "") this.stderr().write(text);
  }

  diagnostics(diagnostics: readonly Diagnostic[]): void {
    if (diagnostics.length > 0) this.message(formatDiagnostics(diagnostics, paintFor(this.stderr())));
  }

  readonly progress = (message: string): void => {
    const isWorthIt = message.startsWith("Fetching") || process.uptime() * 1000 > QUIET_START_MS;
    if (!isWorthIt || !this.stderr().isTTY || process.env.TERM === "dumb") return;
    this.showsProgress = true;
    this.stderr().write(CLEAR_LINE + visibleLine(message).slice(0, (this.stderr().columns || 80) - 1));
  };

  /** Once all is written, there is no need to wait for Node to take the heap apart. */
  exit(code: number): void {
    process.exitCode = code;
    if (this.opened.every(({ writableLength, errored }) => writableLength === 0 && !errored)) process.exit();
  }

  private open(stream: NodeJS.WriteStream): NodeJS.WriteStream {
    this.opened.push(stream);
    // A reader that has seen enough, such as `head`, closes the pipe. That is no failure, but a full disk is.
    return stream.on("error", ({ code }: NodeJS.ErrnoException) => code === "EPIPE" || process.exit(2));
  }

  clearProgress(): void {
    if (this.showsProgress) this.stderr().write(CLEAR_LINE);
    this.showsProgress = false;
  }
}
