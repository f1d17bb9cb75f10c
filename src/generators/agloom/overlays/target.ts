import { type Content, copyOf, textContent, textOf } from "../../../core/content";
import { attempt, type Diagnostic, fail, ignoreErrors, Problem } from "../../../core/diagnostic";
import { dataEqual, describeType, isContainer, isMap } from "../../../core/formats/data";
import type { Format } from "../../../core/formats/locate";
import { formatOf, parseSource, parseTraced, SyntaxFault } from "../../../core/formats/parse";
import { serialise } from "../../../core/formats/serialise";
import type { WriteContext } from "../../../core/generator";
import { lazy } from "../../../core/lazy";
import { extensionOf } from "../../../core/paths";
import { placeOf, readSource } from "../../../core/source";
import { BOM } from "../../../core/text/encoding";
import { holdsUnknown } from "../../../core/text/placeholders";
import { Traced } from "../../../core/text/traced";
import type { File } from "../../../core/tree";
import type { DialectRules } from "../../dialects";
import { TEXT_EXTENSIONS } from "../content";
import { tomlOf } from "../content/toml";
import { interpolate, type Scope } from "../interpolate";
import { unparsable } from "../settings-file";
import { requireKnownShape } from "../unknowns";
import { addAll, addMissing, addToEmptied, itemsByPlace } from "./insertions";
import { mergeOverlay } from "./merge";
import type { OperationContext } from "./operations";
import { applyPatch } from "./patch";

export interface Overlay extends File {
  readonly action: "replace" | "merge" | "patch";
  readonly scope: Scope;
}

/** What the overlays so far have made of the target: a text that replaces it, or data. */
type Pending = { readonly content: Content } | { readonly data: unknown };

/** Applies one adapter's overlays for one target, in order. */
class OverlaidFile {
  private pending: Pending | undefined;
  private shared: boolean;
  private readonly format: Format;

  constructor(
    private readonly path: string,
    private readonly previous: Content | undefined,
    private readonly run: WriteContext,
    private readonly dialect: DialectRules,
  ) {
    this.shared = previous?.shared ?? previous === undefined;
    this.format = formatOf(path) ?? "json";
  }

  add(overlay: Overlay, missing: OperationContext["missing"]): void {
    const isCopied = !TEXT_EXTENSIONS.has(extensionOf(overlay.path));
    const text = isCopied ? undefined : interpolate(Traced.of(readSource(overlay, this.run.report)), overlay.scope);
    if (!text || overlay.action === "replace") {
      this.pending = { content: text ? textContent(text) : copyOf(overlay) };
      this.shared = false;
      return;
    }
    requireKnownShape(text.text, this.format, this.path);
    const incoming = parseSource(text, this.format, overlay.tree.label(overlay.path)) ?? {};
    if (overlay.action === "merge" && isContainer(incoming)) {
      const startsEmpty =
        this.pending && "content" in this.pending && this.dialect.mergeAfterReplace === "starts-empty";
      this.pending = {
        data: mergeOverlay(startsEmpty ? {} : (Object(this.base()) as object), incoming, this.run.mode),
      };
    } else if (isMap(incoming)) {
      const data = this.base();
      this.pending = { data };
      applyPatch(data, incoming, { mode: this.run.mode, missing });
    } else {
      const message = `a ${overlay.action} overlay must hold a map, but holds ${describeType(incoming)}`;
      fail(
        "overlay",
        placeOf(overlay),
        message,
        "To replace the whole file, end its name in .override before the extension.",
      );
    }
  }

  data(): unknown {
    return this.pending && "data" in this.pending ? this.pending.data : undefined;
  }

  result(): Content | undefined {
    if (!this.pending || "content" in this.pending) return this.pending?.content;
    const text = this.print(this.pending.data);
    const settled =
      this.run.mode === "preserving" && this.shared && !holdsUnknown(text.text) ? this.unchangedForm() : undefined;
    return { ...textContent(text), shared: this.shared, alternative: settled };
  }

  /** Key order and YAML anchors differ between Agloom's first and second run. Equal data may keep either. */
  private unchangedForm(): Content["alternative"] {
    const { committed } = this.run;
    if (!committed) return undefined;
    return () => {
      const old = attempt(ignoreErrors, () => this.parse(committed));
      return dataEqual(old, this.data()) ? this.print(old).bytes : undefined;
    };
  }

  private print(data: unknown): Traced {
    return this.format === "toml" && isMap(data)
      ? tomlOf(data, this.path, () => ({ path: this.path }))
      : serialise(data, this.format);
  }

  private base(): unknown {
    if (this.pending) return "data" in this.pending ? this.pending.data : this.parse(this.pending.content);
    return this.previous ? this.parse(this.previous) : {};
  }

  private parse(content: Content): unknown {
    const skipsBom = this.run.mode === "preserving" && textOf(content).startsWith(BOM);
    const text = content.traced().slice(skipsBom ? 1 : 0);
    requireKnownShape(text.text, this.format, this.path);
    try {
      return parseTraced(text, this.format, () => ({ path: this.path })) ?? {};
    } catch (thrown) {
      throw thrown instanceof SyntaxFault ? unparsable("error", this.path, text.text, this.format, thrown) : thrown;
    }
  }
}

export function applyOverlays(
  path: string,
  overlays: readonly Overlay[],
  previous: Content | undefined,
  run: WriteContext,
  dialect: DialectRules,
): Content | undefined {
  const fold = (missing: OperationContext["missing"], report: WriteContext["report"]): OverlaidFile => {
    const target = new OverlaidFile(path, previous, run, dialect);
    for (const overlay of overlays) attempt(report, () => target.add(overlay, missing));
    return target;
  };
  const finalForms = lazy(() => itemsByPlace(fold(addToEmptied, ignoreErrors).data()));
  const problems: Diagnostic[] = [];
  const target = fold(run.mode === "as-tool" ? addAll : addMissing(finalForms), (found) => problems.push(found));
  if (problems.length > 0) throw new Problem(problems);
  return target.result();
}
