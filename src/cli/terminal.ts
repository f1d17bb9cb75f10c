import type { Diagnostic } from "../core/diagnostic";
import type { Invocation, OutputStream } from "../core/invocation";
import { visibleLine } from "../core/text/visible";
import { ansiColour, formatDiagnostics, noColour, type Paint } from "../report/text";

const QUIET_START_MS = 300;
const CLEAR_LINE = "\r\x1b[K";

/** Results go to stdout, and messages and progress to stderr. */
export class Terminal {
  private readonly started = Date.now();
  private showsProgress = false;

  constructor(private readonly streams: Pick<Invocation, "env" | "stdout" | "stderr">) {}

  get paint(): Paint {
    return this.paintFor(this.streams.stdout);
  }

  result(text: string | Buffer): void {
    this.clearProgress();
    if (text.length > 0) this.streams.stdout.write(text);
  }

  message(text: string): void {
    this.clearProgress();
    if (text !== "") this.streams.stderr.write(text);
  }

  diagnostics(diagnostics: readonly Diagnostic[]): void {
    if (diagnostics.length > 0) this.message(formatDiagnostics(diagnostics, this.paintFor(this.streams.stderr)));
  }

  readonly progress = (message: string): void => {
    const isWorthIt = message.startsWith("Fetching") || Date.now() - this.started > QUIET_START_MS;
    if (!isWorthIt || !this.isCapable(this.streams.stderr)) return;
    const { stderr } = this.streams;
    this.showsProgress = true;
    stderr.write(CLEAR_LINE + visibleLine(message).slice(0, (stderr.columns || 80) - 1));
  };

  clearProgress(): void {
    if (this.showsProgress) this.streams.stderr.write(CLEAR_LINE);
    this.showsProgress = false;
  }

  private isCapable({ isTTY }: OutputStream): boolean {
    return isTTY === true && this.streams.env.TERM !== "dumb";
  }

  private paintFor(stream: OutputStream): Paint {
    return this.isCapable(stream) && !this.streams.env.NO_COLOR ? ansiColour : noColour;
  }
}
