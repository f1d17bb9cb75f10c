import { type Content, copyOf, textOf } from "../../core/content";
import type { PlanContext, RenderMode, Write } from "../../core/generator";
import { folderOf, isMarkdown, relativePath } from "../../core/paths";
import { decodeUtf16 } from "../../core/text/encoding";
import type { File, Tree } from "../../core/tree";
import { findMarker, hasOwnHead, withOwnHead } from "./heads";
import { imports, pointsTo } from "./imports";
import type { Pair } from "./pairs";

const NEVER_MATCHED =
  "It has not been kept as a plain copy of the file that it mirrors, so it may hold text of its own.";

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
      steps: `copied from ${from}${after !== undefined ? `, after the line ${after}` : hasOwnHead(pair) ? ", below the frontmatter" : ""}`,
      isAssumed,
      apply: (previous, { mode }) => this.copy(pair, previous, mode),
      whyNoEdit: (text) =>
        isMarkdown(from) && pointsTo({ path: to, text }, [from], { path: from, text: textOf(this.original(from)) })
          ? `it now seems only to point to ${from}, which would lose its text. To import that, write @${relativePath(folderOf(to), from)}`
          : undefined,
      ownText: (committed, hasMatched) =>
        lacksMarker(committed)
          ? `It lacks the line "${after ?? ""}", so its own text cannot be told from the shared text.`
          : hasOwnHead(pair) && decodeUtf16(committed.bytes()) !== undefined
            ? "It is saved as UTF-16, so its own text cannot be told from the shared text. Save it as UTF-8."
            : (this.whyOnlyPointer(pair, committed) ?? (hasMatched ? undefined : NEVER_MATCHED)),
    };
  }

  private copy(pair: Pair, previous: Content | undefined, mode: RenderMode): Content | undefined {
    const { outputs, today } = this.context.revision;
    const { from, to } = pair;
    const original = this.original(from);
    if (!original) return undefined;
    const committed = isMarkdown(to) || isMarkdown(from) ? outputs.read(to) : undefined;
    const mayImport = committed?.includes("@") || (isMarkdown(from) && original.bytes().includes("@"));
    const [source, copy] = [
      { path: from, text: mayImport ? textOf(original) : "" },
      { path: to, text: (mayImport && committed?.toString()) || "" },
    ];
    // Such a file is people's own. To history it was never rendered, so it is neither overwritten nor deleted later.
    if (imports(copy, source) || imports(source, copy))
      return today || !committed ? undefined : copyOf({ tree: outputs, path: to });
    return hasOwnHead(pair) ? withOwnHead(pair, original, previous, mode) : original;
  }

  /** Why the copy must stay, if its original has come to send the reader to it, or to another of its copies. */
  private whyOnlyPointer({ from, to }: Pair, committed: Content): string | undefined {
    const copies = [...this.pairs.values()].flatMap((each) => (each.from === from ? [each.to] : []));
    if (!isMarkdown(from)) return undefined;
    const [original, copy] = [
      { path: from, text: textOf(this.original(from)) },
      { path: to, text: textOf(committed) },
    ];
    const target = pointsTo(original, copies, copy);
    return target
      ? `${from} now seems only to point to ${target}, so the text may live in the copy. If so, mirror from ${target} instead.`
      : undefined;
  }

  private original(path: string): Content | undefined {
    const { earlier, revision } = this.context;
    const pair = this.pairs.get(path);
    if (!pair && !earlier.has(path)) return copyOf({ tree: this.tree, path });
    const render = (over: Content | undefined): Content | undefined =>
      pair ? this.copy(pair, over, "preserving") : earlier.render(path, over, "preserving").content;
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
