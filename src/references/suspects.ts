import { groupBy, remember } from "../core/lazy";
import { extensionOf, nameOf } from "../core/paths";
import { lineAt, lineOrigin } from "../core/text/origin";
import type { FormerMatch, LostPaths } from "./lost-paths";
import type { LostTask, LostTasks } from "./lost-tasks";
import type { Mention } from "./mentions";
import type { SearchedRepository, Step } from "./repository";

/** A mention that resolves no longer, with the steps that took its target away. */
export interface Suspect {
  readonly mention: Mention;
  readonly losses: readonly Loss[];
}

export type Loss = { readonly step: Step } & ({ readonly match: FormerMatch } | { readonly task: LostTask });

/** How many removals of one name are tried. A commit comes before a merge that only sums it up. */
const MOST_LOSSES = 4;
const MOST_SAMPLES = 20;
/** What running the project makes. A copy that was once committed is not what such a name is about. */
const BY_PRODUCT = /^(?:\.\/)?(?:reports|logs|coverage|dist|tmp|temp|\.cache|node_modules)$|\.(?:log|pid|sqlite3?|db)$/;

function lossesOf({ name, folders }: Mention, paths: LostPaths, tasks: LostTasks): Loss[] {
  const all: Loss[] =
    name.kind === "path"
      ? paths.formerMatches(name, folders).flatMap((match) => {
          // A folder is lost with its last file.
          const steps = [...groupBy(match.lost.removals.keys(), ({ isSummary }) => isSummary).values()];
          return steps
            .flatMap((some) => some.slice(0, match.lost.isFolder ? 1 : MOST_LOSSES))
            .map((step) => ({ step, match }));
        })
      : tasks.of(name).map((task) => ({ step: task.step, task }));
  return [false, true].flatMap((isSummary) =>
    all.filter(({ step }) => step.isSummary === isSummary).slice(0, MOST_LOSSES),
  );
}

/**
 * Whether the line lists what projects may have, such as every kind of lock file, and not what this one has.
 * Most of its other names are then unknown to the repository, or lie in the user's home.
 */
function isCatalogue(mention: Mention, paths: LostPaths): boolean {
  const { origin, neighbours } = mention;
  const others = neighbours
    .slice(0, MOST_SAMPLES)
    .filter(
      ({ name }) =>
        name.kind === "path" &&
        !name.isPlainWord &&
        name.value !== mention.name.value &&
        (extensionOf(mention.name.value) === "" || /^\.|\.\w+$/.test(nameOf(name.value))),
    );
  const foreign = others.filter(
    ({ name, folders }) => !paths.resolves(name, folders) && paths.formerMatches(name, folders).length === 0,
  );
  const line = lineOrigin(origin.source, lineAt(origin.source, origin.start));
  const isOwnConfig =
    mention.name.value.startsWith(".") && origin.source.text.slice(line.start, line.end).includes("`~/");
  return (
    isOwnConfig || (!mention.name.value.includes("/") && foreign.length >= 2 && foreign.length * 2 >= others.length)
  );
}

/** The paths that git would have to ignore for a match to be built or local: itself, or all that it held. */
function ignorableForms({ lost }: FormerMatch): string[][] {
  const held = [...lost.removals.values()][0]?.slice(0, MOST_SAMPLES) ?? [];
  return lost.isFolder ? [[`${lost.path}/`], held] : [[lost.path]];
}

export function suspectsAmong(
  repository: SearchedRepository,
  mentions: readonly Mention[],
  paths: LostPaths,
  tasks: LostTasks,
): Suspect[] {
  const known = new Map<readonly string[], Map<string, Loss[]>>();
  const suspects = mentions.flatMap((mention) => {
    const { kind, value, isAnchored, isPlainWord, mayBeProgram } = mention.name;
    const key = [kind, isAnchored, isPlainWord, mayBeProgram, value].join();
    const losses = remember(
      remember(known, mention.folders, () => new Map<string, Loss[]>()),
      key,
      () => lossesOf(mention, paths, tasks),
    );
    return losses.length === 0 || (kind === "path" && (BY_PRODUCT.test(value) || isCatalogue(mention, paths)))
      ? []
      : [{ mention, losses }];
  });
  const formsOf = ({ losses }: Suspect): string[][] =>
    losses.flatMap((loss) => ("match" in loss ? ignorableForms(loss.match) : []));
  const ignored = repository.ignored([...new Set(suspects.flatMap(formsOf).flat())]);
  return suspects.filter((suspect) => !formsOf(suspect).some((form) => form.every((path) => ignored.has(path))));
}
