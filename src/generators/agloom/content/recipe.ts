import { type Content, textContent } from "../../../core/content";
import type { Write, WriteContext } from "../../../core/generator";
import type { File } from "../../../core/tree";
import { interpolate, type Scope } from "../interpolate";
import type { SourceReader } from "./reader";
import { markdownToToml } from "./toml";

/** The steps that turn one kind of source into one adapter's output. With none, the source is copied. */
export interface Recipe {
  readonly transform?: { readonly adapterId: string; readonly allowedSections?: readonly string[] } | undefined;
  readonly interpolate?: Scope | undefined;
  readonly tomlKey?: string | undefined;
}

export class ContentWrite implements Write {
  constructor(
    readonly path: string,

    readonly inputs: readonly [File],
    private readonly recipe: Recipe,
    private readonly reader: SourceReader,
  ) {}

  get takesOverrides(): boolean {
    return this.recipe.transform !== undefined;
  }

  get steps(): string {
    const { transform, interpolate: scope, tomlKey } = this.recipe;
    const steps = [
      transform && `overrides and agent sections applied for ${transform.adapterId}`,
      scope && "references replaced",
      tomlKey && `converted to TOML, with the body as ${tomlKey}`,
    ];
    return steps.filter(Boolean).join("; ") || "copied";
  }

  apply(_previous: Content | undefined, { report }: WriteContext): Content {
    const { transform, interpolate: scope, tomlKey } = this.recipe;
    const [file] = this.inputs;
    if (!transform && !scope) return this.reader.copy(file);
    let text = transform
      ? this.reader.transformed(file, transform.adapterId, report, transform.allowedSections)
      : this.reader.text(file, report);
    if (scope) text = interpolate(text, scope);
    return textContent(tomlKey === undefined ? text : markdownToToml(text, tomlKey));
  }
}
