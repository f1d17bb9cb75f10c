import { type Content, copyOf, losslessContent, textOf } from "../../core/content";
import { fail } from "../../core/diagnostic";
import type { Range } from "../../core/formats/locate";
import type { PlanContext, Write } from "../../core/generator";
import { extensionOf, folderOf, joinPath, normalisePath } from "../../core/paths";
import { splitLines } from "../../core/text/diff";
import { Traced } from "../../core/text/traced";
import type { File, Tree } from "../../core/tree";
import type { Pair } from "./pairs";

const NEVER_MATCHED =
  "It has not been kept as a plain copy of the file that it mirrors, so it may hold text of its own.";

/** The start of the first line that is the marker, and the start of the next. */
function findMarker(text: string, marker: string): Range | undefined {
  let at = 0;
  for (const line of splitLines(text)) {
    if (line.trim() === marker) return [at, at + line.length];
    at += line.length;
  }
  return undefined;
}

/** Whether the copy has Claude Code's or Gemini's `@path` line for the original. */
function importsOriginal(committed: Buffer, { from, to }: Pair): boolean {
  if (!committed.includes("@") || !/^\.mdc?$/.test(extensionOf(to))) return false;
  const prose = committed.toString().replace(/^\s*(`{3,}|~{3,})[^]*?^\s*\1|<!--[^]*?-->/gm, "");
  return [...prose.matchAll(/^\ufeff?[ \t]{0,3}@(\S+)\s*$/gm)].some(
    ([, target = ""]) => normalisePath(joinPath(folderOf(to), target)) === from,
  );
}

/** The copy's own head with the original's text after the marker. Without a head, it starts at the marker. */
function sharedPart({ from, mirror }: Pair, marker: string, original: Content, previous: Content | undefined): Content {
  const text = original.traced();
  const [start, end] =
    findMarker(text.text, marker) ??
    fail("mirror", mirror.at(), `${from} has no line "${marker}"`, "Add that line above the text that is shared.");
  const [, headEnd] = findMarker(textOf(previous), marker) ?? [];
  const head = previous && headEnd !== undefined ? previous.traced().slice(0, headEnd) : text.slice(start, end);
  const gap = head.text.endsWith("\n") || end === text.text.length ? [] : [Traced.plain("\n")];
  return { ...losslessContent(Traced.join([head, ...gap, text.slice(end)])), shared: true };
}

/** Turns pairs into writes. */
export class Copier {
  constructor(
    private readonly tree: Tree,
    private readonly context: Pick<PlanContext, "earlier" | "revision">,
    private readonly pairs: ReadonlyMap<string, Pair>,
  ) {}

  writeFor(pair: Pair, isAssumed: boolean): Write {
    const {
      from,
      to,
      mirror: { after },
    } = pair;
    const lacksMarker = (committed: Content): boolean => after !== undefined && !findMarker(textOf(committed), after);
    return {
      path: to,
      inputs: this.inputsOf(from),
      steps: `copied from ${from}${after === undefined ? "" : `, after the line ${after}`}`,
      isAssumed,
      apply: (previous) => this.copy(pair, previous),
      ownText: (committed, hasMatched) =>
        lacksMarker(committed)
          ? `It lacks the line "${after ?? ""}", so its own text cannot be told from the shared text.`
          : hasMatched
            ? undefined
            : NEVER_MATCHED,
    };
  }

  private copy(pair: Pair, previous: Content | undefined): Content | undefined {
    const { outputs, today } = this.context.revision;
    const {
      from,
      to,
      mirror: { after },
    } = pair;
    const committed = /^\.mdc?$/.test(extensionOf(to)) ? outputs.read(to) : undefined;
    // Such a file is people's own. To history it was never rendered, so it is neither overwritten nor deleted later.
    if (committed && importsOriginal(committed, pair)) return today ? undefined : copyOf({ tree: outputs, path: to });
    const original = this.original(from);
    return original && after !== undefined ? sharedPart(pair, after, original, previous) : original;
  }

  private original(path: string): Content | undefined {
    const { earlier, revision } = this.context;
    const pair = this.pairs.get(path);
    if (!pair && !earlier.has(path)) return copyOf({ tree: this.tree, path });
    const render = (over: Content | undefined): Content | undefined =>
      pair ? this.copy(pair, over) : earlier.render(path, over, "preserving").content;
    const fresh = render(undefined);
    // People's part of a merged file is copied too, unless git ignores the file, for then it may be secret.
    const merges = fresh?.shared && revision.kept([path]).length > 0 && revision.outputs.kind(path) === "file";
    const content = (merges ? render(copyOf({ tree: revision.outputs, path })) : undefined) ?? fresh;
    return content && { bytes: content.bytes, traced: content.traced, executable: content.executable };
  }

  private inputsOf(path: string): readonly File[] {
    const pair = this.pairs.get(path);
    if (pair) return this.inputsOf(pair.from);
    return this.context.earlier.has(path) ? this.context.earlier.inputsOf(path) : [{ tree: this.tree, path }];
  }
}
