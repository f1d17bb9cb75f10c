import {
  formatLocation,
  inProject,
  lineAt,
  lineOrigin,
  type Location,
  locationOf,
  type Origin,
  type Place,
  startOf,
} from "./text/origin";
import { withReferences } from "./text/placeholders";
import { withoutCredentials } from "./text/url";

export type Severity = "error" | "warning" | "note";

/** The source line that a diagnostic is about, and the characters to underline. */
export interface Frame {
  readonly line: number;
  readonly text: string;
  readonly column: number;
  readonly length: number;
}

export interface Diagnostic extends Partial<Location> {
  readonly severity: Severity;
  readonly rule: string;
  readonly message: string;
  /** What to do next, as a sentence. */
  readonly remedy?: string | undefined;
  /** For one with no path, in a report on more than the current folder: the project that it is about. */
  readonly folder?: string | undefined;
  readonly frame?: Frame | undefined;
  /** The reader is shown the rule, to look it up or turn it off. */
  readonly namesRule?: boolean | undefined;
}

export type Reporter = (diagnostic: Diagnostic) => void;

const FRAME_WIDTH = 160;

export function frameOf({ source, start, end }: Origin): Frame {
  const line = lineAt(source, start);
  const whole = lineOrigin(source, line);
  const from =
    start - whole.start > FRAME_WIDTH / 2 && whole.end - whole.start > FRAME_WIDTH ? start - 40 : whole.start;
  const safe = withoutCredentials(source.text.slice(whole.start, whole.end), (secret) => "*".repeat(secret.length));
  const text = safe.slice(from - whole.start, from - whole.start + FRAME_WIDTH).trimEnd();
  const column = Math.min(start - from, text.length);
  return { line, text, column, length: Math.max(1, Math.min(end - start, text.length - column)) };
}

export function diagnostic(severity: Severity, rule: string, at: Place, text: string, remedy?: string): Diagnostic {
  const message = withReferences(withoutCredentials(text));
  if (!at || "path" in at)
    return {
      severity,
      rule,
      message,
      remedy,
      path: at?.path,
      line: at?.line,
      column: at?.column,
      endColumn: at?.endColumn,
    };
  const local = inProject(at);
  const frame = frameOf(at);
  const remote = local === at ? "" : ` (in ${formatLocation({ path: at.source.path, line: frame.line })})`;
  return { severity, rule, message: message + remote, remedy, ...startOf(local), frame };
}

/** The same place without its code frame, for a line that may hold a secret. */
export function unframed(at: Place): Place {
  return !at || "path" in at ? at : locationOf(at);
}

export function error(rule: string, at: Place, message: string, remedy?: string): Diagnostic {
  return diagnostic("error", rule, at, message, remedy);
}

export function warning(rule: string, at: Place, message: string, remedy?: string): Diagnostic {
  return diagnostic("warning", rule, at, message, remedy);
}

export function note(rule: string, at: Place, message: string, remedy?: string): Diagnostic {
  return diagnostic("note", rule, at, message, remedy);
}

/** Stops one piece of work because of bad input. Any other exception is a fault of ours or of the system. */
export class Problem extends Error {
  readonly diagnostics: readonly Diagnostic[];

  constructor(diagnostics: Diagnostic | readonly Diagnostic[]) {
    const all = [diagnostics].flat();
    super(all[0]?.message);
    this.diagnostics = all;
  }
}

export function fail(rule: string, at: Place, message: string, remedy?: string): never {
  throw new Problem(error(rule, at, message, remedy));
}

/** Runs `work`, and reports its problem so that the caller can go on and find the next one. */
export function attempt<T>(report: Reporter, work: () => T): T | undefined {
  try {
    return work();
  } catch (thrown) {
    if (!(thrown instanceof Problem)) throw thrown;
    thrown.diagnostics.forEach((found) => report(found));
    return undefined;
  }
}

/**
 * Runs `work` for all items at once. Problems are reported as by `attempt`, in the order of the items, and an item
 * with one gives no result.
 */
export async function attemptAll<T, R>(
  report: Reporter,
  items: readonly T[],
  work: (item: T, report: Reporter) => Promise<R>,
): Promise<R[]> {
  const reported = items.map((): Diagnostic[] => []);
  const settled = await Promise.allSettled(
    items.map((item, index) => work(item, (found) => void reported[index]?.push(found))),
  );
  return settled.flatMap((result, index) => {
    reported[index]?.forEach((found) => report(found));
    if (result.status === "fulfilled") return [result.value];
    if (!(result.reason instanceof Problem)) throw result.reason;
    result.reason.diagnostics.forEach((found) => report(found));
    return [];
  });
}

/** Only for work whose failure cannot hide a finding: it is reported elsewhere, or costs no more than some advice. */
export const ignoreErrors: Reporter = () => undefined;

/** Passes over the problems of these rules. Any other stops the work. */
export function expecting(...rules: readonly string[]): Reporter {
  return (found) => {
    if (isError(found) && !rules.includes(found.rule)) throw new Problem(found);
  };
}

export function isError({ severity }: Diagnostic): boolean {
  return severity === "error";
}

export function hasErrors({ diagnostics }: { readonly diagnostics: readonly Diagnostic[] }): boolean {
  return diagnostics.some(isError);
}

/** The message, with the project that it is about. */
export function placedMessage({ folder, message }: Diagnostic): string {
  return folder ? `${folder}: ${message}` : message;
}

export function fullMessage(found: Diagnostic): string {
  return found.remedy ? `${placedMessage(found)}. ${found.remedy}` : placedMessage(found);
}

/** One source feeds several adapters, so the same diagnostic comes several times. */
export function distinct<T extends Diagnostic>(diagnostics: readonly T[]): T[] {
  const entries = diagnostics.map(
    (found) => [JSON.stringify([found.path, found.line, placedMessage(found)]), found] as const,
  );
  return [...new Map(entries).values()];
}

export function messageOf(thrown: unknown): string {
  return thrown instanceof Error ? thrown.message : String(thrown);
}

/** Whatever was thrown, as something to tell the user. */
export function diagnosticsOf(thrown: unknown): readonly Diagnostic[] {
  if (thrown instanceof Problem) return thrown.diagnostics;
  if (thrown instanceof Error && "syscall" in thrown)
    return [
      error(
        "system",
        undefined,
        `the system refused: ${thrown.message}`,
        "Check that path, its permissions and the free space on its disk.",
      ),
    ];
  const remedy = "If the cause is not on this machine, please report it; AGLOOM_DRIFT_DEBUG=1 shows where it happened.";
  return [error("internal", undefined, `unexpected failure: ${messageOf(thrown)}`, remedy)];
}
