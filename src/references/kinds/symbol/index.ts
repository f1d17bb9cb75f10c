import { groupBy, lazy } from "../../../core/lazy";
import { figure } from "../../../core/text/wording";
import type { Mention, Name } from "../../names/name";
import { WordSet } from "../../names/word-set";
import type { Gap, SearchedRepository } from "../../repository";
import { commitsOfWriting } from "../../statements/written";
import { type Fate, type Judge, newestLosses, type ReferenceKind, type Sieve, type Suspect, theOnly } from "../kind";
import { arrivalsIn } from "../path/arrivals";
import { type LostPaths, lostPathsIn } from "../path/lost-paths";
import { presentCodeOf } from "./code";
import { mayDeclare } from "./declarations";
import { heirsOf, type SymbolHistory } from "./heirs";
import { declaredBefore, droppedSymbols, type LostSymbol, mayHaveBeenDeclared } from "./lost-symbols";
import { symbolsInPiece, symbolWordsIn } from "./read";

/** Without a base, the code is read as it was at this many of the commits that wrote a statement. */
const MOST_COMMITS = 200;
const kinds = ["symbol"];
const MANY_COMMITS: Gap = {
  why: `code is read at only ${figure(MOST_COMMITS)} of the commits that wrote such lines`,
  remedy: "Look at those lines yourself.",
  kinds,
};
const LACKS_CONTENT: Gap = {
  why: "this clone lacks the content of some files of code",
  remedy: "Use a clone with no `filter` and no sparse checkout.",
  kinds,
};
const IN_SKILL = /^((?:.*\/)?skills)\/([^/]+)\//;
const WORDING = { lead: "The name ", lost: " is gone from the code" };

const wordsIn = (texts: readonly string[]): string[] => [
  ...new Set(texts.flatMap((text) => [...new Set(symbolWordsIn(text))])),
];

function namedIn(texts: () => readonly string[], names: Iterable<string>): string[] {
  const symbols = [...names].filter((name) => symbolWordsIn(name).length > 0);
  const words = new WordSet(symbols);
  return symbols.length === 0 ? [] : [...new Set(texts().flatMap((text) => [...words.in(Buffer.from(text))]))];
}

/** What one skill's scripts declare is its own, so another skill has the word by chance, unless it names that skill. */
function isOfOtherSkill({ file, origin }: Mention, path: string, paths: LostPaths): boolean {
  const [[, folder, own] = [], [root, sameFolder, other] = []] = [file, path].map((each) => IN_SKILL.exec(each) ?? []);
  if (other === undefined || folder !== sameFolder || own === other) return false;
  return paths.hasOrHad(`${root}SKILL.md`) && !origin.source.text.includes(other);
}

const byName = (lost: readonly LostSymbol[]): Map<string, LostSymbol[]> => groupBy(lost, ({ name }) => name);

/** With a base, it starts from what the change dropped. Without one, from the names that the code lacks now. */
class SymbolJudge implements Judge<Name, LostSymbol> {
  private readonly code = lazy(() => presentCodeOf(this.repository));
  private readonly dropped = lazy(() =>
    this.repository.oldest === undefined ? byName(droppedSymbols(this.repository)) : undefined,
  );
  private absent: ReadonlySet<string> = new Set();

  constructor(private readonly repository: SearchedRepository) {}

  sieve(texts: () => readonly string[]): Sieve | undefined {
    const [dropped, code] = [this.dropped(), this.code()];
    if (dropped?.size === 0) return undefined;
    const words = (): string[] => wordsIn(texts());
    const named = dropped ? namedIn(texts, dropped.keys()) : mayHaveBeenDeclared(this.repository, words);
    code.lookFor(named);
    this.absent = new Set(named.filter((word) => !code.has(word)));
    if (this.absent.size > 0 && !code.isWhole) this.repository.gaps.push(LACKS_CONTENT);
    const absent = new WordSet(this.absent);
    return this.absent.size > 0 && code.isWhole ? (text) => absent.in(Buffer.from(text)).size > 0 : undefined;
  }

  lossesOf(mentions: readonly Mention[]): LostSymbol[][] {
    const open = new Set(mentions.filter((mention) => this.absent.has(mention.name.value) && !mention.isExcused()));
    const lossesOf = this.dropped() ? undefined : this.whenWritten([...open]);
    return mentions.map((mention) => {
      const lost = !open.has(mention) ? [] : (lossesOf?.(mention) ?? this.dropped()?.get(mention.name.value) ?? []);
      return newestLosses(
        lost.filter(
          ({ path }) =>
            !this.repository.isInSubmodule(path) && !isOfOtherSkill(mention, path, lostPathsIn(this.repository)),
        ),
      );
    });
  }

  fatesOf(suspects: readonly Suspect<Name, LostSymbol>[]): Fate[] {
    const history = this.historyOf(suspects.flatMap(({ losses }) => losses));
    const commitOf = ({ name, path }: LostSymbol): LostSymbol | undefined =>
      this.dropped() ? undefined : history.dropped.get(name)?.find((each) => each.path === path);
    const removals = suspects.flatMap(({ losses: [first] }) => commitOf(first) ?? []).filter(({ after }) => !after());
    const arrivals = arrivalsIn(
      history.repository,
      removals.map(({ step }) => step),
    );
    // If the commit that dropped a name only moved its file, a later one may have renamed it.
    const waysOf = (lost: LostSymbol, commit = commitOf(lost)): LostSymbol[] =>
      !commit ? [lost] : commit.after() || !arrivals(commit.step).destination(commit.path) ? [commit] : [commit, lost];
    const rivals = suspects.map(({ losses: [first, ...rest] }) => [
      waysOf(first),
      ...rest.filter(({ step }) => step === first.step).map((each) => [each]),
    ]);
    const heirs = heirsOf(history, this.code(), [...new Set(rivals.flat(2))]);
    return suspects.map(({ losses: [first] }, at) => {
      const own = rivals[at]?.map((ways) => ways.map((each) => heirs.get(each)).find(Boolean)) ?? [];
      const replacement = theOnly(own.map((heir) => heir?.name));
      const file = { path: own[0]?.path ?? first.path, line: first.line() };
      const gone = {
        name: first.name,
        noun: "symbol",
        isPath: false,
        successor: replacement,
        file,
        isOldLine: file.path === first.path,
        wording: WORDING,
      };
      return {
        replacement,
        gone,
        rewrite: replacement === undefined ? undefined : { text: replacement, target: replacement },
      };
    });
  }

  targetOf({ name: { value } }: Mention): string | undefined {
    return this.code().isKnownToHave(value) ? value : undefined;
  }

  areSettled(mentions: readonly Mention[]): boolean[] {
    // Of a change that was read whole, only what it dropped is in doubt.
    if (
      this.dropped() &&
      this.repository.gaps.every((gap) => gap === LACKS_CONTENT || gap.kinds?.includes("symbol") === false)
    )
      return mentions.map(({ name }) => !this.absent.has(name.value));
    this.code().lookFor(mentions.map(({ name }) => name.value));
    return mentions.map(({ name, style }) => style === "code" || this.code().has(name.value));
  }

  /** Gives the declarations that a mention's name had when its statement was written, and has at `HEAD`. */
  private whenWritten(mentions: readonly Mention[]): (mention: Mention) => LostSymbol[] {
    const { repository } = this;
    const written = mentions.length > 0 ? commitsOfWriting(repository, mentions) : new Map<Mention, string>();
    const commits = [...new Set(written.values())];
    if (commits.length > MOST_COMMITS) repository.gaps.push(MANY_COMMITS);
    const uncommitted = repository.steps.filter(({ commit }) => commit === undefined).map(({ before }) => before);
    const steps =
      commits.length === 0
        ? []
        : repository.stepsSince([...new Set([...uncommitted, ...commits.slice(0, MOST_COMMITS)])], mayDeclare);
    const { lost, isWhole } = declaredBefore(
      repository,
      steps,
      mentions.map(({ name }) => name.value),
    );
    if (!isWhole) repository.gaps.push(LACKS_CONTENT);
    const known = byName(lost);
    return (mention) =>
      (known.get(mention.name.value) ?? []).filter(
        ({ step }) => step.before === written.get(mention) || uncommitted.includes(step.before),
      );
  }

  /** Without a base, only now is it worth reading the commits, and only those of the files that lost a name. */
  private historyOf(lost: readonly LostSymbol[]): SymbolHistory {
    const dropped = this.dropped();
    if (dropped) return { repository: this.repository, dropped };
    const steps = this.repository.isPartial()
      ? []
      : this.repository.stepsAt([...new Set(lost.map(({ path }) => path))]);
    const repository = { ...this.repository, steps };
    return { repository, dropped: byName(droppedSymbols(repository)) };
  }
}

/** A function, type, constant or variable of the environment that the repository itself declared or read. */
export const symbols: ReferenceKind<Name, LostSymbol> = {
  id: "symbol",
  isUncertain: true,
  needsBase: true,
  read: symbolsInPiece,
  isBrokenBy: (path, status) => status !== "A" && mayDeclare(path),
  lookAhead: (repository, texts) => presentCodeOf(repository).lookFor(wordsIn(texts())),
  judge: (repository) => new SymbolJudge(repository),
};
