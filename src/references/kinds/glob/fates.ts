import { isWithin, joinPath, relativePath } from "../../../core/paths";
import type { Name } from "../../names/name";
import type { SearchedRepository } from "../../repository";
import type { Fate, Loss, Suspect } from "../kind";
import { arrivalsIn } from "../path/arrivals";
import { lostPathsIn } from "../path/lost-paths";
import { destinationsOf } from "../path/moves";
import { fixedPart, matcherFor } from "./matches";

export interface GlobLoss extends Loss {
  /** Those that it matched, and that the step removed. */
  readonly files: readonly string[];
}

const WORDING = { lead: "The glob ", lost: " matches no file any more", succeeded: " lost its files to " };

/** A glob follows its folder, if it then matches no file that was somewhere else before. */
export function fatesOf(repository: SearchedRepository, suspects: readonly Suspect<Name, GlobLoss>[]): Fate[] {
  const paths = lostPathsIn(repository);
  const folders = suspects.map(({ mention, losses: [{ files }] }) => {
    const fixed = fixedPart(mention.name.value);
    const start = mention.folders.find((each) => files.every((file) => isWithin(joinPath(each, fixed), file)));
    const lost = fixed === "" || start === undefined ? undefined : paths.at(joinPath(start, fixed));
    return lost && { lost, fixed, start: start ?? "" };
  });
  const destinations = destinationsOf(
    repository,
    paths,
    folders.flatMap((each) => each?.lost ?? []),
  );
  const steps = destinations.size > 0 ? suspects.map(({ losses: [{ step }] }) => step) : [];
  const trees =
    steps.length > 0
      ? repository.treesAt([...new Set(steps.map(({ before }) => before))], [...destinations.values()])
      : undefined;
  const arrivals = arrivalsIn(repository, steps);

  return suspects.map(
    (
      {
        mention: { name },
        losses: [
          {
            step,
            files: [first = ""],
          },
        ],
      },
      at,
    ) => {
      const gone = {
        name: name.written.text,
        noun: "glob",
        isPath: false,
        successor: undefined,
        file: { path: first },
        wording: WORDING,
      };
      const folder = folders[at];
      const to = folder && destinations.get(folder.lost);
      if (!folder || to === undefined || !isWithin(folder.start, to)) return { replacement: undefined, gone };
      const [target = "", text = ""] = [name.value, name.written.text].map((each) =>
        each.replace(folder.fixed, () => relativePath(folder.start, to)),
      );
      const isMatch = matcherFor(target, [folder.start]);
      const isStranger = ({ path, to: moved }: { path: string; to?: string | undefined }): boolean =>
        moved !== undefined && isMatch(moved) && !isWithin(folder.lost.path, path);
      const isWider =
        trees?.get(step.before)?.list(to).size !== 0 || [...arrivals(step).files.values()].some(isStranger);
      if (isWider || ![...repository.files()].some(isMatch)) return { replacement: undefined, gone };
      const file = { path: to + first.slice(folder.lost.path.length) };
      return { replacement: text, gone: { ...gone, successor: text, file }, rewrite: { text, target } };
    },
  );
}
