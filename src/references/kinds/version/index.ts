import { isSample } from "../../../agents/places";
import { groupBy, lazy, remember } from "../../../core/lazy";
import { folderOf, isWithin } from "../../../core/paths";
import type { Mention } from "../../names/name";
import type { SearchedRepository } from "../../repository";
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
import { droppedBy, lineOf, packagesIn } from "../packages/history";
import { isLanguage, isPackageManifest, productKey, type Requirement } from "../packages/manifests";
import { type VersionName, versionsIn, versionsInPiece } from "./read";

type VersionMention = Mention<VersionName>;

/** What one manifest says of one product. */
interface Entry {
  readonly key: string;
  readonly path: string;
  readonly range: string;
}

interface LostVersion extends Entry, Loss {
  readonly line: () => number;
}

/** The packages that go by their maker's name, such as `laravel/framework`. */
const MAIN_PACKAGE =
  /^@?([\w-]+)\/(?:core|framework|framework-bundle|\1)$|^(?:org\.)?(spring)(?:framework\.boot|-boot-starter-parent)$/;

/** What people call a package. */
function keysOf(name: string): string[] {
  const [, maker, spring] = MAIN_PACKAGE.exec(name) ?? [];
  const module = /^[\w.]+\.\w+\/.*?([\w-]+)(?:\/v\d+)?$|^[\w.]+:(.+)/.exec(name)?.slice(1).find(Boolean);
  const names = [name, name.replace("/", "-"), maker, module, spring && "spring-boot"];
  return [...new Set(names.flatMap((each) => (each ? [productKey(each)] : [])))];
}

/** The versions that a range starts at. */
function floorsOf(range: string): string[][] {
  const floors = /^(?:workspace|file|link|git|https?|catalog)\b/.test(range)
    ? []
    : range.replace(/(?:<|!=)=? *[\w.*]+/g, "").match(/(?<![\w.+-]|[a-uw-z])\d+(?:\.\d+)*|(?<=^v)[\d.]*\d/g);
  return (floors ?? []).map((floor) => floor.split("."));
}

function agrees(number: string, { range }: Entry): boolean {
  return floorsOf(range).some((floor) =>
    number.split(".").every((digits, at) => floor[at] === undefined || Number(floor[at]) === Number(digits)),
  );
}

function admits({ range }: Entry, { written, isMinimum }: VersionName): boolean {
  const compare = (bound: string): number => bound.localeCompare(written.text, "en", { numeric: true });
  // A caret, or Ruby's `~> 7.0`, has room up to the next major version.
  const [, major] = /^(?:\^|~> *(?=\d+\.\d+$))([1-9]\d*)/.exec(range) ?? [];
  const [floor] = range.startsWith(">") || major === written.text.split(".")[0] ? floorsOf(range) : [];
  const [, orEqual, ceiling] = /<(=?) *([\d.]+)/.exec(range) ?? [];
  const isBelowCeiling = ceiling === undefined || compare(ceiling.replace(/(?:\.0)+$/, "")) >= (orEqual ? 0 : 1);
  return !isMinimum && floor !== undefined && compare(floor.join(".")) < 0 && isBelowCeiling;
}

/** An entry with no range of its own has it from a catalogue, or from a manifest above. */
function withInherited(own: readonly Entry[], all: readonly Entry[]): Entry[] {
  const heirs = own.filter(({ range }) => /^(?:catalog:|$)/.test(range));
  return [...own, ...all.filter(({ path }) => heirs.some((heir) => isWithin(folderOf(path), heir.path)))];
}

class VersionJudge implements Judge<VersionName, LostVersion> {
  /** A long history has the same names again and again. */
  private readonly keys = new Map<string, string[]>();
  private readonly present = lazy(() => {
    const manifests = [...packagesIn(this.repository).present()];
    const entries = manifests.flatMap(([path, { requirements }]) =>
      (requirements() ?? []).flatMap((each) => this.entriesOf(path, each)),
    );
    const unparsed = manifests.flatMap(([, { requirements, text }]) => (requirements() ? [] : [text.toLowerCase()]));
    return { byKey: groupBy(entries, ({ key }) => key), unparsed };
  });
  private readonly dropped = lazy(() => {
    const lost = packagesIn(this.repository)
      .changes()
      .flatMap((change) =>
        droppedBy(change).flatMap((each) => {
          const line = (): number => lineOf(change.after ?? change.before, each.name);
          return this.entriesOf(change.path, each).map((entry) => ({ ...entry, step: change.step, line }));
        }),
      );
    return groupBy(lost, ({ key }) => key);
  });

  constructor(private readonly repository: SearchedRepository) {}

  sieve(): Sieve | undefined {
    const dropped = this.dropped();
    if (dropped.size === 0) return undefined;
    return (text) =>
      [...versionsIn(text)].some(({ number, products }) =>
        products.some(({ key }) => dropped.get(key)?.some((entry) => agrees(number, entry))),
      );
  }

  lossesOf(mentions: readonly VersionMention[]): LostVersion[][] {
    return mentions.map((mention) => {
      const { key, entries, isMeant } = this.about(mention);
      const number = mention.name.written.text;
      const lost = (this.dropped().get(key) ?? []).filter((entry) => isMeant(entry) && agrees(number, entry));
      const kept = entries.filter((entry) => lost.some(({ path }) => path === entry.path));
      const numbered = (kept.length === 0 ? entries : withInherited(kept, entries)).filter(
        ({ range }) => floorsOf(range).length > 0,
      );
      // With no number where it stood we cannot tell, unless the dependency itself is gone.
      const isKnown = numbered.length > 0 || (entries.length === 0 && !isLanguage(key));
      // A range that was only opened downwards still has room for it. Where none is left, all the others decide.
      const admitting = numbered.filter((entry) => admits(entry, mention.name));
      const isAdmitted = admitting.length > 0 && (kept.length > 0 || admitting.length === numbered.length);
      const isStale =
        isKnown &&
        !isAdmitted &&
        this.targetOf(mention) === undefined &&
        !this.present().unparsed.some((text) => text.includes(key) || text === "");
      return isStale ? newestLosses(lost) : [];
    });
  }

  fatesOf(suspects: readonly Suspect<VersionName, LostVersion>[]): Fate[] {
    return suspects.map(({ mention, losses: [{ path, line }] }) => {
      const { key, written, entries } = this.about(mention);
      const number = mention.name.written.text;
      const replacement = theOnly(
        (entries.some((entry) => entry.path === path) ? entries : [])
          .flatMap(({ range }) => floorsOf(range))
          .map((floor) => floor.slice(0, number.split(".").length).join(".")),
      );
      const wording = {
        lead: "The version ",
        lost: " is in no manifest any more",
        succeeded: " was replaced by ",
        subject: "the old one",
      };
      const successor = replacement && `${written} ${replacement}`;
      const gone = {
        name: `${written} ${number}`,
        noun: "version",
        isPath: false,
        successor,
        file: { path, line: line() },
        wording,
      };
      const isListed =
        mention.name.isListed ||
        mention.neighbours.some(
          ({ kind, name: { value } }) =>
            kind === mention.kind && value !== mention.name.value && value.startsWith(`${key} `),
        );
      return {
        replacement,
        gone,
        rewrite:
          replacement === undefined || isListed ? undefined : { text: replacement, target: `${key} ${replacement}` },
      };
    });
  }

  targetOf(mention: VersionMention): string | undefined {
    const [{ key, entries }, number] = [this.about(mention), mention.name.written.text];
    // A manifest that gives no patch level counts only if none does.
    const precise = entries.filter(({ range }) =>
      floorsOf(range).some((floor) => floor.length >= number.split(".").length),
    );
    const agreeing = (precise.length > 0 && number.split(".").length > 2 ? precise : entries).some((entry) =>
      agrees(number, entry),
    );
    return agreeing ? `${key} ${number}` : undefined;
  }

  areSettled(mentions: readonly VersionMention[]): boolean[] {
    return mentions.map(
      (mention) =>
        this.targetOf(mention) !== undefined ||
        this.about(mention).entries.every(({ range }) => floorsOf(range).length === 0),
    );
  }

  private entriesOf(path: string, { name, range }: Requirement): Entry[] {
    return remember(this.keys, name, () => keysOf(name)).map((key) => ({ key, path, range }));
  }

  /** The product that it is about, and the manifests that speak for it: those below the nearest folder that has any. */
  private about({ name: { products }, folders }: VersionMention): {
    key: string;
    written: string;
    entries: Entry[];
    isMeant: (entry: Entry) => boolean;
  } {
    const { byKey } = this.present();
    const { key = "", written = "" } =
      products.find((each) => byKey.has(each.key) || this.dropped().has(each.key)) ?? {};
    const isBelow =
      (folder: string) =>
      (entry: Entry): boolean =>
        isWithin(folder, entry.path) && !isSample(folderOf(entry.path).slice(folder.length));
    const all = byKey.get(key) ?? [];
    const isMeant = isBelow(folders.find((folder) => all.some(isBelow(folder))) ?? "");
    return { key, written, entries: all.filter(isMeant), isMeant };
  }
}

/** A number after the name of a language or a dependency. */
export const versions: ReferenceKind<VersionName, LostVersion> = {
  id: "version",
  isUncertain: true,
  read: versionsInPiece,
  isBrokenBy: (path, status) => status !== "A" && isPackageManifest(path),
  judge: (repository) => new VersionJudge(repository),
};
