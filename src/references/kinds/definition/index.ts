import { isSample } from "../../../agents/places";
import { MANIFEST } from "../../../agents/plugins";
import { groupBy, lazy } from "../../../core/lazy";
import { folderOf, isWithin, joinPath, nameOf } from "../../../core/paths";
import type { Mention } from "../../names/name";
import type { SearchedRepository } from "../../repository";
import { currentBytes, fileChanges } from "../file-changes";
import {
  type Fate,
  type Judge,
  type Loss,
  newestLosses,
  type ReferenceKind,
  type Sieve,
  type Suspect,
  theOnly,
} from "../kind";
import { Trails } from "../path/follow";
import { type LostPaths, lostPathsIn } from "../path/lost-paths";
import { textsInCode } from "../symbol/in-code";
import { type Defined, definedBy, type Noun, nounOf } from "./defined";
import { type PluginPart, pluginPartReader } from "./plugin-parts";
import { type DefinitionName, definitionsIn } from "./read";

interface LostDefinition extends Loss {
  readonly name: string;
  readonly noun: Noun;
  readonly path: string;
  /** What the same file defines in its place. Nothing if the file was removed. */
  readonly instead: readonly string[] | undefined;
}

/** The tools have these themselves. */
const BUILT_IN =
  "init review security-review code-review simplify help clear compact plan explore general-purpose debug doctor memory context status commit-push-pr".split(
    " ",
  );
const NOUNS = { skill: "skill", agent: "agent", command: "command", server: "MCP server" };

/** A server's name is often its product's, with or without the letters MCP. */
function keyOf(name: string): string {
  return name.toLowerCase().replace(/^mcp[-_]|[-_]mcp(?:[-_]server)?$/, "");
}

class DefinitionJudge implements Judge<DefinitionName, LostDefinition> {
  private readonly paths: LostPaths;
  private readonly pluginPart = lazy(() => pluginPartReader(this.repository));
  private readonly dropped = lazy(() => {
    const changes = fileChanges<Defined>(this.repository, {
      kinds: ["definition"],
      noun: "skills, agents, commands and servers",
      isWanted: (path) =>
        this.nounOf(path) !== undefined &&
        !isSample(folderOf(path).replace(/(?:^|\/)(?:skills|commands|agents)\/.*/, "")),
      read: (path, bytes) => this.definedBy(path, bytes),
    });
    const lost = changes.flatMap(({ step, path, before: { noun, names }, after }) => {
      const instead = after?.names.filter((name) => !names.includes(name));
      return names.filter((name) => !after?.names.includes(name)).map((name) => ({ step, name, noun, path, instead }));
    });
    return groupBy(lost, ({ name }) => keyOf(name));
  });
  private readonly present = lazy(() => {
    const all = [...this.repository.files()];
    const own = all.filter((path) => this.nounOf(path));
    this.repository.tree.expect(() => own);
    const defined = own.flatMap((path) => {
      const bytes = currentBytes(this.repository, path) ?? Buffer.alloc(0);
      const { names, aliases = [] } = this.definedBy(path, bytes) ?? {};
      // One that does not parse has whatever it mentions.
      return names?.concat(aliases) ?? bytes.toString().match(/[\w.-]+/g) ?? [];
    });
    // A link, a submodule or a lock file may bring a skill whose files are in no listing.
    const brought = all.filter((path) => nameOf(folderOf(path)) === "skills").map(nameOf);
    const locks = all.filter((path) => /(?:^|\/)(?:skills-lock\.json|apm\.lock\.yaml)$/.test(path));
    const installed = locks.flatMap(
      (path) =>
        currentBytes(this.repository, path)
          ?.toString()
          .match(/[\w.-]+/g) ?? [],
    );
    return new Set([...BUILT_IN, ...defined, ...brought, ...installed].map(keyOf));
  });

  constructor(private readonly repository: SearchedRepository) {
    this.paths = lostPathsIn(repository);
  }

  sieve(): Sieve | undefined {
    const lost = [...this.dropped().keys()].filter((key) => !this.present().has(key));
    if (lost.length === 0) return undefined;
    return (text) => {
      const lower = text.toLowerCase();
      return lost.some((key) => lower.includes(key));
    };
  }

  lossesOf(mentions: readonly Mention<DefinitionName>[]): LostDefinition[][] {
    const found = mentions.map((mention) => {
      const { value, called } = mention.name;
      const { own, root } = this.partsOf(value);
      const fits = ({ noun, name }: LostDefinition): boolean =>
        called.length > 0 ? called.includes(noun) : noun !== "server" && name === own && !this.paths.hasName(value);
      const lost = (this.dropped().get(keyOf(own)) ?? []).filter((each) => fits(each) && isWithin(root, each.path));
      return lost.length === 0 || this.present().has(keyOf(own)) || this.isAmongStrangers(mention) ? [] : lost;
    });
    // A file that git now ignores is generated, or local.
    const removed = found.flat().flatMap(({ path }) => (this.paths.has(path) ? [] : [path]));
    const ignored = this.repository.ignored([...new Set(removed)]);
    const all = found.map((losses) => (losses.some(({ path }) => ignored.has(path)) ? [] : losses));
    // Where no word calls it one, it may be a command or a route of the repository's own program.
    const spellings = mentions.map(({ name }, at) =>
      all[at]?.length && !name.isCalledInWords ? `${name.called.length > 0 ? "/" : ""}${name.value}` : undefined,
    );
    const inCode = textsInCode(
      this.repository,
      spellings.flatMap((each) => each ?? []),
    );
    return all.map((losses, at) => (inCode.has(spellings[at] ?? "") ? [] : newestLosses(losses)));
  }

  fatesOf(suspects: readonly Suspect<DefinitionName, LostDefinition>[]): Fate[] {
    const rivals = suspects.map(({ losses }) => losses.filter(({ step }) => step === losses[0].step));
    const moved = new Trails(this.repository).stillThere([...new Set(rivals.flat())].filter(({ instead }) => !instead));
    return suspects.map(({ mention, losses: [first] }, at) => {
      const successor = theOnly(rivals[at]?.map((each) => this.heirOf(each, moved.get(each))) ?? []);
      const file = { path: moved.get(first) ?? first.path };
      const gone = { name: first.name, noun: NOUNS[first.noun], isPath: false, successor, file };
      const { prefix, root } = this.partsOf(mention.name.value);
      if (successor === undefined || !isWithin(root, file.path)) return { replacement: undefined, gone };
      const text = prefix + successor;
      return { replacement: text, gone, rewrite: { text, target: keyOf(successor) } };
    });
  }

  targetOf({ name }: Mention): string | undefined {
    const key = keyOf(this.partsOf(name.value).own);
    return this.present().has(key) ? key : undefined;
  }

  areSettled(mentions: readonly Mention<DefinitionName>[]): boolean[] {
    // Most other words are no definition's name, and a slash also starts a route.
    return mentions.map(
      (mention) =>
        mention.name.called.length === 0 || mention.name.isPlainWord === true || this.targetOf(mention) !== undefined,
    );
  }

  /** A command in a folder has a colon in its own name. */
  private partsOf(value: string): PluginPart {
    const mayBePart = value.includes(":") && !this.isKnown(value);
    return (mayBePart ? this.pluginPart()(value) : undefined) ?? { prefix: "", own: value, root: "" };
  }

  private isKnown(name: string): boolean {
    return this.dropped().has(keyOf(name)) || this.present().has(keyOf(name));
  }

  /** The one name that its file has now. Of servers, one may have gone and another come. */
  private heirOf({ noun, name, path, instead }: LostDefinition, movedTo: string | undefined): string | undefined {
    const now = this.definedBy(movedTo ?? path, currentBytes(this.repository, movedTo ?? path))?.names ?? [];
    const isHeir = (each: string): boolean =>
      movedTo === undefined ? (instead?.includes(each) ?? false) : each.includes(":") === name.includes(":");
    return noun === "server" ? undefined : theOnly(now.filter(isHeir));
  }

  /** A list of names that the repository never defined is about some other. */
  private isAmongStrangers({ kind, name, neighbours }: Mention<DefinitionName>): boolean {
    const others = neighbours.filter((each) => each.kind === kind).map((each) => this.partsOf(each.name.value).own);
    return !name.isCalledInWords && new Set(others.filter((each) => !this.isKnown(each)).map(keyOf)).size >= 2;
  }

  private nounOf(path: string): Noun | undefined {
    return nounOf(path, (folder) => this.paths.hasOrHad(joinPath(folder, MANIFEST)));
  }

  private definedBy(path: string, bytes: Buffer | undefined): Defined | undefined {
    const noun = this.nounOf(path);
    return noun && bytes && definedBy(noun, path, bytes);
  }
}

/** The name of a skill, an agent, a command or an MCP server. */
export const definitions: ReferenceKind<DefinitionName, LostDefinition> = {
  id: "definition",
  isUncertain: true,
  read: definitionsIn,
  isBrokenBy: (path, status) => status !== "A" && nounOf(path, () => true) !== undefined,
  judge: (repository) => new DefinitionJudge(repository),
};
