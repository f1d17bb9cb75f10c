import { isSample } from "../../agents/places";
import { groupBy, lazy } from "../../core/lazy";
import { folderOf, nameOf } from "../../core/paths";
import { TASK_RUNNERS } from "../../core/tasks/runners";
import type { Traced } from "../../core/text/traced";
import type { Mention, Name } from "../names/name";
import type { CommandPiece, Piece } from "../names/piece";
import { partOf } from "../names/prose";
import type { SearchedRepository } from "../repository";
import { type Fate, type Judge, type Loss, newestLosses, type ReferenceKind, type Sieve, type Suspect } from "./kind";
import { droppedBy, lineOf, type PackageManifest, packagesIn } from "./packages/history";
import { isCatalogue, isPackageManifest } from "./packages/manifests";
import { lostPathsIn } from "./path/lost-paths";
import { textsInCode } from "./symbol/in-code";

interface LostDependency extends Loss {
  readonly name: string;
  readonly key: string;
  readonly isOwn: boolean;
  readonly path: string;
  readonly line: () => number;
}

/** A name that is no plain word. */
const PACKAGE = String.raw`(?:@[a-z][\w.-]*\/\w+|[a-z]\w*[-/_.:]\w+)(?:[-/.:]\w+){0,10}`;
const IN_SPAN = new RegExp(String.raw`^${PACKAGE}(?=$|@[\d^~]|[=>~]=)`, "i");
const IN_PROSE = new RegExp(String.raw`(?<![\w/.@:-])${PACKAGE}(?![\w/-])`, "g");
const ANYWHERE = new RegExp(String.raw`(?<!\w)${PACKAGE}`, "gi");
/** These start a program that the project installed, and fetch none. */
const STARTS_INSTALLED = /^(?:(?:uv|poetry|pdm|pipenv) run|(?:pnpm|bundle) exec)$/;

const INSTALLS =
  /^(?:(?:npm|pnpm|yarn|bun|pip3?|uv|poetry|pdm|cargo|gem|bundle) (?:add|install|i)|go get|composer require)$/;

/** Python and Rust take `-` and `_` alike. */
function keyOf(name: string): string {
  return name.toLowerCase().replaceAll("_", "-");
}

/** People leave out the host of a Go module, and the group of a Maven artifact. */
function keysOf(name: string): string[] {
  const short = name.replace(/^[\w.-]+\.\w+\/(?=.*\/)|^[\w.-]+:/, "");
  return [...new Set([name, short].flatMap((each) => [each, each.replace(/\/v\d+$/, "")]).map(keyOf))];
}

function packageAt(text: Traced): Name[] {
  const [value] = IN_SPAN.exec(text.text) ?? [];
  return value ? [{ written: text.slice(0, value.length), value }] : [];
}

function startedBy({ program, args: [verb, started] }: CommandPiece): Name[] {
  const isPackage = started !== undefined && IN_SPAN.exec(started.text)?.[0] === started.text;
  return isPackage && STARTS_INSTALLED.test(`${program.text} ${verb?.text}`)
    ? [{ written: started, value: started.text }]
    : [];
}

/** A page that has the reader install a package does not claim that a manifest has it. */
function installedBy({ program, args: [verb, ...rest] }: CommandPiece): Name[] {
  const { valued = [] } = TASK_RUNNERS.get(program.text) ?? {};
  return (INSTALLS.test(`${program.text} ${verb?.text}`) ? rest : [])
    .filter((_, at) => !valued.includes(rest[at - 1]?.text ?? ""))
    .flatMap(packageAt)
    .map((name) => ({ ...name, excuse: "installed" }));
}

function read(piece: Piece): Name[] {
  if (piece.style === "command") return [...startedBy(piece), ...installedBy(piece)];
  if (piece.style === "prose")
    return Array.from(piece.words.matchAll(IN_PROSE), ({ 0: value, index }) => ({
      ...partOf(piece, index, value.length),
      value,
    }));
  return piece.style === "span" ? packageAt(piece.text) : [];
}

/** A manifest has whatever it mentions, so one that we misread loses nothing. */
function keysIn({ text, requirements }: PackageManifest): string[] {
  const words = [...new Set(text.match(ANYWHERE))].flatMap((word) => [
    word,
    word.replace(/:\d.*/, ""),
    word.replace(/.*\/|\.git$/g, ""),
  ]);
  return [...words, ...(requirements() ?? []).map(({ name }) => name)].flatMap(keysOf);
}

class DependencyJudge implements Judge<Name, LostDependency> {
  private readonly present = lazy(() => {
    const manifests = [...packagesIn(this.repository).present()].filter(([path]) => !isCatalogue(path));
    return new Set(manifests.flatMap(([, manifest]) => keysIn(manifest)));
  });
  private readonly lost = lazy(() => {
    const changes = packagesIn(this.repository)
      .changes()
      .filter(({ path }) => !isSample(folderOf(path)) && !isCatalogue(path));
    const dropped = changes.flatMap((change) => {
      const { step, path, before, after } = change;
      const kept = lazy(() => new Set(after?.requirements()?.map(({ name }) => name)));
      return droppedBy(change)
        .filter(({ name, role }) => role !== "version" && !kept().has(name))
        .flatMap(({ name, role }) =>
          keysOf(name).map((key) => ({
            step,
            name,
            key,
            path,
            isOwn: role === "own",
            line: () => lineOf(before, name),
          })),
        );
    });
    return groupBy(
      dropped.filter(({ key }) => IN_SPAN.test(key) && !this.present().has(key)),
      ({ key }) => key,
    );
  });

  constructor(private readonly repository: SearchedRepository) {}

  sieve(): Sieve | undefined {
    const lost = this.lost();
    return lost.size === 0 ? undefined : (text) => text.match(ANYWHERE)?.some((name) => lost.has(keyOf(name))) ?? false;
  }

  lossesOf(mentions: readonly Mention[]): LostDependency[][] {
    const paths = lostPathsIn(this.repository);
    // A package that is gone may have left a folder or a file of its name.
    const all = mentions.map((mention) => {
      const losses = this.lost().get(keyOf(mention.name.value));
      return !losses || paths.hasName(mention.name.value) || mention.isExcused() ? [] : losses;
    });
    // A package of the repository's own that the code still names has moved to another repository.
    const elsewhere = textsInCode(
      this.repository,
      all.flat().flatMap(({ isOwn, name }) => (isOwn ? [name] : [])),
    );
    return all.map((losses) => (losses.some(({ name }) => elsewhere.has(name)) ? [] : newestLosses(losses)));
  }

  fatesOf(suspects: readonly Suspect<Name, LostDependency>[]): Fate[] {
    return suspects.map(({ losses: [{ name, path, line, isOwn }] }) => ({
      replacement: undefined,
      gone: {
        name,
        noun: isOwn ? "package" : "dependency",
        isPath: false,
        successor: undefined,
        file: { path, line: line() },
        isOldLine: true,
      },
    }));
  }

  targetOf({ name }: Mention): string | undefined {
    return this.present().has(keyOf(name.value)) ? keyOf(name.value) : undefined;
  }

  areSettled(mentions: readonly Mention[]): boolean[] {
    const mayHaveScopes = [...packagesIn(this.repository).present().keys()].some(
      (path) => nameOf(path) === "package.json",
    );
    // Few other words with a hyphen are a package's name.
    return mentions.map(
      (mention) =>
        !mayHaveScopes || !/^@[^/]+\/[^/.]+$/.test(mention.name.value) || this.targetOf(mention) !== undefined,
    );
  }
}

/** A package that a manifest required. */
export const dependencies: ReferenceKind<Name, LostDependency> = {
  id: "dependency",
  isUncertain: true,
  read,
  isBrokenBy: (path, status) => status !== "A" && isPackageManifest(path),
  judge: (repository) => new DependencyJudge(repository),
};
