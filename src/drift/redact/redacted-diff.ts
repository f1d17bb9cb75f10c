import { type Content, textOf } from "../../core/content";
import type { LineDiff } from "../../core/findings/drift";
import { lazy } from "../../core/lazy";
import { diffSequences, splitLines } from "../../core/text/diff";
import { encodeLossless } from "../../core/text/encoding";
import { holdsUnknown, placeholderFor, withReferences } from "../../core/text/placeholders";
import type { ProjectComparison } from "../compare/compare-project";
import { hasUnknowns, isText, modeDiffers } from "../compare/equivalence";
import type { FileAtRevision, FileHistory } from "../history/file-history";
import { CommittedValues } from "./committed-values";
import { HIDDEN, likelySecrets } from "./likely-secrets";
import { Redactor } from "./redactor";

const texts = (contents: readonly (Content | undefined)[]): string[] =>
  contents.flatMap((content) => (content && isText(content) ? [textOf(content)] : []));

/** The two sides of one file's drift, with placeholders wherever an unknown value stands. Nothing else may be shown. */
export class RedactedDiff {
  readonly committed = lazy(
    () => this.redactor()?.committed(this.textOf(this.history.committed)) ?? this.textOf(this.history.committed),
  );
  readonly rendered = lazy(() => this.redactor()?.rendered(this.textOf(this.expected)) ?? this.textOf(this.expected));
  private readonly renders = lazy(() => texts([this.expected, ...this.past().map(({ rendered }) => rendered)]));
  private readonly earlier = lazy(() =>
    this.past().flatMap(({ committed, rendered }) =>
      hasUnknowns(rendered) ? [new CommittedValues(this.history.path, this.textOf(committed), texts([rendered]))] : [],
    ),
  );
  private readonly kept = lazy(() => this.valuesIn(this.history.committed));
  private readonly redactor = lazy(() => this.redactorFor(this.history.committed, this.kept));

  constructor(
    private readonly comparison: Pick<ProjectComparison, "plan" | "secrets">,
    private readonly history: Pick<FileHistory, "path" | "committed" | "renders"> & Partial<Pick<FileHistory, "sides">>,
    private readonly expected: Content | undefined,
  ) {}

  /** Another version of the file, hidden in the same way. */
  otherVersion(content: Content | undefined): string {
    return (
      this.redactorFor(content, () => this.valuesIn(content))?.committed(this.textOf(content)) ?? this.textOf(content)
    );
  }

  isRedacted(): boolean {
    return this.redactor() !== undefined && (holdsUnknown(this.committed()) || holdsUnknown(this.rendered()));
  }

  mayHoldLongValue(): boolean {
    return (this.redactor()?.continuations(this.textOf(this.history.committed)).size ?? 0) > 0;
  }

  /** A render with the committed value of each unknown. Placeholders stay where there is none. */
  filled(content: Content): Buffer {
    if (!hasUnknowns(content)) return content.bytes();
    return encodeLossless(this.history.committed ? this.kept().fill(textOf(content)) : textOf(content));
  }

  diff(): LineDiff {
    const { committed } = this.history;
    const { expected } = this;
    if (committed === expected) return { a: [], b: [], edits: [] };
    const isSame = committed && expected && committed.bytes().equals(expected.bytes());
    const mode =
      expected && committed && modeDiffers(expected, () => committed.executable?.())
        ? expected.executable?.()
        : undefined;
    const modeRemark = mode === undefined ? undefined : `The file should ${mode ? "" : "not "}be executable.`;
    if (!isText(committed) || !isText(expected))
      return { a: [], b: [], edits: [], remark: isSame ? modeRemark : "Binary files differ." };
    const a = splitLines(withReferences(this.committed()));
    const b = splitLines(withReferences(this.rendered()));
    const edits = diffSequences(a, b);
    const isHidden = edits.length === 0 && this.isRedacted();
    return {
      a,
      b,
      edits,
      remark: modeRemark ?? (isHidden ? "They differ in text that may hold an unknown value." : undefined),
    };
  }

  private past(): FileAtRevision[] {
    return [...this.history.renders, ...(this.history.sides ?? [])];
  }

  private textOf(content: Content | undefined): string {
    return isText(content) ? textOf(content) : "";
  }

  private valuesIn(content: Content | undefined): CommittedValues {
    return new CommittedValues(this.history.path, this.textOf(content), this.renders(), this.earlier);
  }

  private redactorFor(version: Content | undefined, kept: () => CommittedValues): Redactor | undefined {
    const [{ path }, past] = [this.history, this.past()];
    const { plan, secrets } = this.comparison;
    const suspects = likelySecrets(path, this.textOf(version));
    if (secrets.size + suspects.length === 0 && !this.renders().some(holdsUnknown)) return undefined;
    const freshRenders = texts([plan.render(path, undefined, "as-tool").content, ...past.map(({ fresh }) => fresh)]);
    const likely = suspects.filter(
      (value) => !kept().isWithin(value) && !freshRenders.some((text) => text.includes(value)),
    );
    const former = this.earlier().flatMap(({ seen }) => [...seen]);
    return new Redactor({
      path,
      renders: this.renders(),
      freshRenders,
      kept: kept(),
      formerValues: new Map([...likely.map((value) => [value, placeholderFor(HIDDEN)] as const), ...former]),
      secrets,
    });
  }
}
