import { error } from "../../../core/diagnostic";
import type { Write } from "../../../core/generator";
import { byBytes, extensionOf, joinPath, nameOf } from "../../../core/paths";
import { placeOf } from "../../../core/source";
import type { File } from "../../../core/tree";
import type { DialectContext } from "../../dialects";
import { type Adapter, ADAPTERS, type ContentKind } from "../adapters";
import { INSTRUCTIONS_FILE, SKILL_FILE, type Sources } from "../discovery";
import type { Scope } from "../interpolate";
import type { Layer } from "../layer";
import type { SourceReader } from "./reader";
import { ContentWrite, type Recipe } from "./recipe";

export const TEXT_EXTENSIONS = new Set(".md .txt .json .jsonc .jsonl .xml .html .svg .toml .yml .yaml".split(" "));
const INSTRUCTION_IDS = ADAPTERS.filter(({ instructions }) => instructions).map(({ id }) => id);
const COPY: Recipe = {};

/** A source, and its path below the folder of its kind. All adapters get the same object. */
interface Named extends File {
  readonly name: string;
}

function commandPath({ commands, folders, toml }: Adapter, name: string): string {
  const stem = name.slice(0, -".md".length);
  if (commands === "skills") return `${folders.skills}/${stem.replaceAll("/", "-")}/${SKILL_FILE}`;
  return `${folders.commands}/${commands === "flat" ? nameOf(stem) : stem}${toml?.commands ? ".toml" : ".md"}`;
}

/** The writes for one layer's instructions, commands, skills, agents, docs and schemas. */
export class LayerContent {
  private readonly files: Readonly<Record<ContentKind | "instructions", readonly Named[]>>;

  constructor(
    private readonly layer: Layer,
    sources: Sources,
    private readonly reader: SourceReader,
    private readonly context: DialectContext,
  ) {
    const of = (kind: ContentKind): Named[] =>
      sources[kind].map((name) => ({ tree: layer.sources, path: `${kind}/${name}`, name }));
    const instructions = sources.instructions.map((name) => ({
      tree: layer.root,
      path: joinPath(name, INSTRUCTIONS_FILE),
      name,
    }));
    this.files = {
      instructions,
      commands: of("commands"),
      skills: of("skills"),
      agents: of("agents"),
      docs: of("docs"),
      schemas: of("schemas"),
    };
  }

  instructions(adapter: Adapter): Write[] {
    const { id, instructions } = adapter;
    if (instructions === undefined) return [];
    const recipe = { transform: { adapterId: id, allowedSections: INSTRUCTION_IDS }, interpolate: this.scope(adapter) };
    return this.files.instructions.map((file) => this.write(joinPath(file.name, instructions), file, recipe));
  }

  commands(adapter: Adapter): Write[] {
    if (!adapter.commands) return [];
    const { dialect } = this.context;
    const tomlKey = adapter.toml?.commands;
    const scope = { ...this.scope(adapter), values: dialect.commandsTakeValues ? this.layer.values : undefined };
    const interpolate = tomlKey === undefined || dialect.tomlCommandsInterpolated ? scope : undefined;
    const recipe = { transform: { adapterId: adapter.id }, interpolate, tomlKey };
    const taken = new Map<string, Named>();
    return this.files.commands
      .toSorted((a, b) => byBytes(a.path, b.path))
      .map((file) => {
        const path = commandPath(adapter, file.name);
        const other = taken.get(path);
        if (other) {
          const message = `this command and ${other.tree.label(other.path)} both become ${path}`;
          this.context.report(error("command-collision", placeOf(file), message, "Rename one of them."));
        } else taken.set(path, file);
        return this.write(path, file, recipe);
      });
  }

  skills(adapter: Adapter): Write[] {
    const transform = this.context.dialect.skillMarkdown === "transformed" ? { adapterId: adapter.id } : undefined;
    const markdown = { transform, interpolate: this.scope(adapter) };
    return this.mirrored(adapter, "skills", (name) => (extensionOf(name) === ".md" ? markdown : COPY));
  }

  agents(adapter: Adapter): Write[] {
    const folder = adapter.folders.agents;
    if (folder === undefined) return [];
    const tomlKey = this.context.dialect.tomlAgents ? adapter.toml?.agents : undefined;
    const recipe = { transform: { adapterId: adapter.id }, interpolate: this.scope(adapter), tomlKey };
    const nameFor = (name: string): string => (tomlKey === undefined ? name : name.replace(/\.md$/, ".toml"));
    return this.files.agents.map((file) => this.write(`${folder}/${nameFor(file.name)}`, file, recipe));
  }

  resources(adapter: Adapter, kind: "docs" | "schemas"): Write[] {
    const text = { interpolate: this.scope(adapter) };
    return this.mirrored(adapter, kind, (name) => (TEXT_EXTENSIONS.has(extensionOf(name)) ? text : COPY));
  }

  private mirrored(adapter: Adapter, kind: ContentKind, recipeFor: (name: string) => Recipe): Write[] {
    const folder = adapter.folders[kind];
    if (folder === undefined) return [];
    return this.files[kind].map((file) => this.write(`${folder}/${file.name}`, file, recipeFor(file.name)));
  }

  private scope(adapter: Adapter): Scope {
    return { adapter, values: this.layer.values, environment: this.context.environment };
  }

  private write(path: string, file: File, recipe: Recipe): Write {
    return new ContentWrite(path, [file], recipe, this.reader);
  }
}
