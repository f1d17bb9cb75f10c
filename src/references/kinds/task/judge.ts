import { groupBy, lazy, remember } from "../../../core/lazy";
import { ancestorsOf, isWithin, normalisePath } from "../../../core/paths";
import { homeOf, type ManifestFormat, manifestFormatOf, type TaskKind } from "../../../core/tasks/formats";
import { TASK_RUNNERS } from "../../../core/tasks/runners";
import { trimTrailing } from "../../../core/text/encoding";
import { foldersNear, foldersSaid, isUnderAny } from "../../context/lead-in";
import type { Mention } from "../../names/name";
import { lastWord, WORD } from "../../names/words";
import type { SearchedRepository } from "../../repository";
import { scaffoldOf } from "../../scaffolds";
import { isNearLimit } from "../../texts";
import { type Fate, type Judge, newestLosses, type Sieve, type Suspect, theOnly } from "../kind";
import { lostPathsIn } from "../path/lost-paths";
import { type LostTask, LostTasks } from "./lost-tasks";
import { PresentManifests } from "./present";
import type { TaskName } from "./read";

type TaskMention = Mention<TaskName>;

const RUNNER = new RegExp(String.raw`\b(?:${[...TASK_RUNNERS.keys()].join("|")})\b`);

/** A task that was in the manifest which its runner uses must still be there. Any other is saved by any manifest of that runner. */
export class TaskJudge implements Judge<TaskName, LostTask> {
  private readonly histories = new Map<ManifestFormat, LostTasks>();
  private readonly byFormat = lazy(() => groupBy(this.repository.files(), manifestFormatOf));
  private readonly manifests = new Map<ManifestFormat, PresentManifests>();

  constructor(
    private readonly repository: SearchedRepository,
    private readonly kind: TaskKind,
  ) {}

  sieve(): Sieve | undefined {
    const changed = new Set(
      this.repository.steps.flatMap(({ files }) => files.flatMap(({ path, status }) => (status === "A" ? [] : [path]))),
    );
    const formats = [...new Set(Array.from(changed, manifestFormatOf))].flatMap((format) =>
      format?.kind === this.kind ? [format] : [],
    );
    if (formats.length === 0) return undefined;
    const lostWords = lazy(() => new Set(formats.flatMap((format) => this.lost(format).names()).map(lastWord)));
    // A long history of manifests is read only for a task that does not run now.
    let isExact = this.repository.oldest === undefined || this.repository.hasAllChanges;
    if (isExact && lostWords().size === 0) return undefined;
    const namesLost = (text: string): boolean =>
      (text.match(WORD) ?? []).some((word) => lostWords().has(trimTrailing(word, ".")));
    return (text) => {
      if (!RUNNER.test(text)) return false;
      // It stays exact, since the parts of a long text come next.
      isExact ||= isNearLimit(text);
      return !isExact || namesLost(text);
    };
  }

  lossesOf(written: readonly TaskMention[]): LostTask[][] {
    const mentions = written.map((mention) => this.meant(mention));
    const formerly = mentions.map((mention) =>
      !mention || this.runsIn(mention, this.homesFor(mention)) ? [] : this.formerly(mention),
    );
    // A manifest that git now ignores is built, or local.
    const removed = formerly.flat().filter(({ manifest }) => !lostPathsIn(this.repository).has(manifest));
    const ignored = this.repository.ignored([...new Set(removed.map(({ manifest }) => manifest))]);
    return mentions.map((mention, at) => {
      const all = formerly[at]?.filter(({ manifest }) => !ignored.has(manifest)) ?? [];
      if (!mention || all.length === 0 || this.mayHaveBeenArgument(mention)) return [];
      const exact = all.filter((loss) => this.wasExact(mention, loss));
      if (exact.length > 0) return this.runsIn(mention, this.homesSaid(mention)) ? [] : newestLosses(exact);
      // What some other package had is nothing to a template's page.
      if (scaffoldOf(mention.file) && !mention.name.place && mention.name.filter === undefined) return [];
      const formerHomes = all.flatMap(({ format, manifest }) => homeOf(format, manifest) ?? []);
      return this.runsIn(mention, formerHomes) || this.listingAnywhere(mention) !== undefined ? [] : newestLosses(all);
    });
  }

  fatesOf(suspects: readonly Suspect<TaskName, LostTask>[]): Fate[] {
    return suspects.map(({ mention, losses }) => {
      const [first] = losses;
      const { value, runner, isBare, place, filter, file: named } = mention.name;
      const meant = this.meant(mention) ?? mention;
      const successorOf = (loss: LostTask): string | undefined => {
        const name = this.lost(loss.format).successor(loss);
        const isThere = name !== undefined && this.present(loss.format).at(loss.manifest)?.tasks.has(name);
        return isThere ? value.slice(0, -loss.name.length) + name : undefined;
      };
      const successors = losses.filter(({ step }) => step.isSummary === first.step.isSummary).map(successorOf);
      const replacement = !place && !filter && this.mayBeOfOther(meant, first) ? undefined : theOnly(successors);
      const file = { path: first.manifest, line: first.line() };
      const gone = {
        name: value,
        noun: this.kind,
        isPath: false,
        successor: successorOf(first),
        file,
        isOldLine: first.renamedTo() === undefined,
      };
      // While another package has the old name, the line may be about that one.
      const mayMeanAnother =
        named === undefined
          ? !place && !filter && this.listingAnywhere(meant) !== undefined
          : !`/${first.manifest}`.endsWith(`/${normalisePath(named)}`);
      if (replacement === undefined || mayMeanAnother) return { replacement, gone };
      // `npm test` runs a script, and `npm unit` does not.
      const text = isBare && runner.needsRun(replacement) ? `${runner.verbs[0]} ${replacement}` : replacement;
      const target = `${first.manifest} ${meant.name.value.slice(0, -value.length)}${replacement}`;
      return { replacement, gone, rewrite: { text, target } };
    });
  }

  targetOf(written: TaskMention): string | undefined {
    const mention = this.meant(written);
    if (!mention) return undefined;
    const path = this.listingIn(mention, this.homesFor(mention)) ?? this.listingAnywhere(mention);
    return path === undefined ? undefined : `${path} ${mention.name.value}`;
  }

  areSettled(mentions: readonly TaskMention[]): boolean[] {
    return mentions.map((written) => {
      const mention = this.meant(written);
      if (!mention) return true;
      const { homes } = this.present(mention.name.runner.manifest);
      // `task` and `mise` start sentences too.
      const mayBeProse = homes().size === 0 && this.kind === "target";
      return mayBeProse || this.runsIn(mention, this.homesFor(mention)) || this.listingAnywhere(mention) !== undefined;
    });
  }

  /** The mention with its task's whole name. Nothing if the word may be an argument, or it is run in a submodule. */
  private meant(mention: TaskMention): TaskMention | undefined {
    const { name } = mention;
    if (mention.entered.some((folder) => this.repository.isInSubmodule(folder))) return undefined;
    if (name.follows.length === 0) return mention;
    const [home] = this.homesFor(mention);
    const prefix = home === undefined ? undefined : this.present(name.runner.manifest).prefixAfter(home, name.follows);
    return prefix === undefined ? undefined : { ...mention, name: { ...name, value: prefix + name.value } };
  }

  /** The name of a module is followed by no argument. */
  private mayHaveBeenArgument({ name: { follows, runner, value } }: TaskMention): boolean {
    return follows.some((word) => !value.includes(`${word}::`) && this.lost(runner.manifest).hadParameters(word));
  }

  private lost(format: ManifestFormat): LostTasks {
    return remember(this.histories, format, () => new LostTasks(this.repository, format, () => this.present(format)));
  }

  private present(format: ManifestFormat): PresentManifests {
    return remember(
      this.manifests,
      format,
      () => new PresentManifests(this.repository, format, this.byFormat().get(format) ?? []),
    );
  }

  /** How a manifest of its runner lost it, under its whole name or below the prefix of an include. */
  private formerly(mention: TaskMention): LostTask[] {
    const { value, runner } = mention.name;
    const manifests = this.present(runner.manifest);
    const parts = value.includes(":") ? this.homesFor(mention).flatMap((home) => manifests.partsAt(home)) : [];
    const included = parts
      .filter(({ prefix }) => prefix !== "" && value.startsWith(prefix))
      .flatMap(({ path, prefix }) =>
        this.lost(runner.manifest)
          .named(value.slice(prefix.length))
          .filter(({ manifest }) => manifest === path),
      );
    return [...this.lost(runner.manifest).named(value), ...included];
  }

  /** The folders in which its runner would look, the nearest first. */
  private foldersFor({ name: { runner, filter, isAnywhere, place }, folders }: TaskMention): readonly string[] {
    if (isAnywhere) return [];
    if (filter !== undefined) return [this.present(runner.manifest).homeOfPackage(filter) ?? []].flat();
    const entered = place?.folders.filter(Boolean) ?? [];
    const start =
      entered.length > 0
        ? folders.find((folder) => this.isFolder(folder) && entered.some((each) => `/${folder}`.endsWith(`/${each}`)))
        : undefined;
    return entered.length === 0 ? folders : start === undefined ? [] : [start, ...ancestorsOf(start)];
  }

  private isFolder(path: string): boolean {
    return lostPathsIn(this.repository).has(path);
  }

  private homesFor(mention: TaskMention): string[] {
    const { homes, format } = this.present(mention.name.runner.manifest);
    return this.foldersFor(mention)
      .filter((folder) => homes().has(folder))
      .slice(0, format.inherits ? undefined : 1);
  }

  /** "In `web`, run `npm test`", on its line, or before its list or fence. */
  private homesSaid(mention: TaskMention): string[] {
    const { name } = mention;
    const folders = new Set([...foldersNear(mention), ...(name.filter === undefined ? foldersSaid(mention) : [])]);
    return [...this.present(name.runner.manifest).homes().keys()].filter((home) => home !== "" && folders.has(home));
  }

  /** Whether the words around it name another package that lost such a task too. */
  private mayBeOfOther(mention: TaskMention, { manifest }: LostTask): boolean {
    const others = this.formerly(mention).filter((loss) => loss.manifest !== manifest);
    return isUnderAny(
      mention,
      others.flatMap((loss) => homeOf(loss.format, loss.manifest) || []),
    );
  }

  private wasExact(mention: TaskMention, { format, manifest }: LostTask): boolean {
    const homes = this.homesFor(mention);
    if (
      homes.some((home) =>
        this.present(format)
          .partsAt(home)
          .some(({ path, prefix }) => path === manifest && mention.name.value.startsWith(prefix)),
      )
    )
      return true;
    // A manifest that is gone was the nearest, if none that is left is nearer.
    const home = homeOf(format, manifest);
    return home !== undefined && this.foldersFor(mention).includes(home) && isWithin(homes[0] ?? "", home);
  }

  private listingIn({ name: { value, runner } }: TaskMention, homes: readonly string[]): string | undefined {
    const manifests = this.present(runner.manifest);
    return homes.flatMap((home) => manifests.partsAt(home)).find((part) => manifests.lists(part, value))?.path;
  }

  private runsIn(mention: TaskMention, homes: readonly string[]): boolean {
    const { value, runner } = mention.name;
    const manifests = this.present(runner.manifest);
    // A package may run the programs of its workspace.
    const around = runner.runsPrograms ? [...homes, ...homes.flatMap(ancestorsOf)] : homes;
    return (
      this.listingIn(mention, homes) !== undefined ||
      around.some((home) => manifests.mayRun(home, value, runner.runsPrograms))
    );
  }

  private listingAnywhere({ name: { value, runner } }: TaskMention): string | undefined {
    return this.present(runner.manifest).listing(value);
  }
}
