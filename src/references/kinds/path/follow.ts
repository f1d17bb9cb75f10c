import { attempt, ignoreErrors } from "../../../core/diagnostic";
import { groupBy, lazy, remember } from "../../../core/lazy";
import { ancestorsOf, folderOf, nameOf } from "../../../core/paths";
import { isObjectId } from "../../../core/text/hash";
import { laterSteps, type SearchedRepository, type Step } from "../../repository";
import { type Arrivals, arrivalsIn } from "./arrivals";
import { COMMONPLACE } from "./lost-paths";

/** A file, and a step that took it from its path. */
export interface Departure {
  readonly path: string;
  readonly step: Step;
  /** Where it would be if it went with its folder. Git cannot follow a file that is empty or much changed. */
  readonly withFolder?: string | undefined;
}

/** How many renames in a row are followed. Each round starts git again. */
const MOST_ROUNDS = 8;
/** A file with less than this part of its lines left may be another that took the name. */
const LEAST_KEPT = 0.2;

export function linesOf(bytes: Buffer | undefined): Set<string> {
  return new Set(bytes?.toString("latin1", 0, 1_000_000).match(/\w[^\r\n]*/g));
}

/** The folders from which a step removed files with names of their own, and moved none of those. */
function emptiedBy(step: Step, arrivals: Arrivals): Set<string> {
  const own = step.files.filter(({ status, path }) => status === "D" && !COMMONPLACE.test(nameOf(path)));
  const moved = own.filter(({ path }) => arrivals.destination(path) !== undefined);
  const living = new Set(["", ...moved.flatMap(({ path }) => ancestorsOf(path))]);
  return new Set(own.flatMap(({ path }) => ancestorsOf(path)).filter((folder) => !living.has(folder)));
}

/** Follows files through their renames, commit by commit. */
export class Trails {
  private readonly removals = lazy(() =>
    groupBy(
      this.repository.steps.flatMap((step) =>
        step.files.flatMap(({ path, status }) => (status === "D" ? [{ path, step }] : [])),
      ),
      ({ path }) => path,
    ),
  );

  private readonly emptied = new Map<Step, ReadonlySet<string>>();

  constructor(private readonly repository: SearchedRepository) {}

  /** For each: its last rename, if no step took it from there. A newcomer of a name that it passed through is not it. */
  ends(departures: readonly Departure[]): Map<Departure, { readonly path: string; readonly id: string }> {
    const found = new Map<Departure, { path: string; id: string }>();
    let open: { first: Departure; now: Departure }[] = departures.map((first) => ({ first, now: first }));
    for (let round = 0; round < MOST_ROUNDS && open.length > 0; round++) {
      const arrivals = arrivalsIn(
        this.repository,
        open.map(({ now }) => now.step),
      );
      open = open.flatMap(({ first, now }) => {
        const { withFolder = "" } = now;
        const isAdded = arrivals(now.step).files.has(withFolder) && !arrivals(now.step).isRenamedTo(withFolder);
        const path = arrivals(now.step).destination(now.path) ?? (isAdded ? withFolder : undefined);
        if (path === undefined || this.isBoilerplate(now, path, arrivals(now.step))) return [];
        const [next] = laterSteps(this.repository, now.step, this.removals().get(path) ?? []);
        if (!next) found.set(first, { path, id: arrivals(now.step).files.get(path)?.newId ?? "" });
        return next ? [{ first, now: next }] : [];
      });
    }
    return found;
  }

  /** Git pairs the `__init__.py` of a folder that was deleted with that of one that was added. Its neighbours tell. */
  private isBoilerplate({ path, step }: Departure, to: string, arrivals: Arrivals): boolean {
    if (!COMMONPLACE.test(nameOf(path)) || folderOf(path) === folderOf(to)) return false;
    return remember(this.emptied, step, () => emptiedBy(step, arrivals)).has(folderOf(path));
  }

  /** Git shows a file that left and one that took its name in the same commit as one edit, so the content has to tell. */
  stillThere(departures: readonly Departure[]): Map<Departure, string> {
    const { repository } = this;
    const ends = [...this.ends(departures)];
    const committed = ends.filter(([{ step }, { id }]) => step.commit !== undefined && isObjectId(id));
    const read = repository.blobs(committed.map(([, { id }]) => id));
    repository.tree.expect(() => committed.map(([, { path }]) => path));
    const replaced = new Set(
      committed.filter(([, { path, id }]) => {
        const now = attempt(ignoreErrors, () =>
          repository.tree.linkText(path) ? undefined : repository.tree.read(path),
        );
        const [before, after] = [linesOf(now && read(id)), linesOf(now)];
        return [...before].filter((line) => after.has(line)).length < before.size * LEAST_KEPT;
      }),
    );
    return new Map(ends.filter((each) => !replaced.has(each)).map(([departure, { path }]) => [departure, path]));
  }
}
