import { remember } from "../../../core/lazy";
import { climbsOut, joinPath, normalisePath } from "../../../core/paths";
import type { Mention, Name } from "../../names/name";
import type { SearchedRepository, Step } from "../../repository";
import { newestLosses, type ReferenceKind } from "../kind";
import { type LostPath, lostPathsIn } from "../path/lost-paths";
import { fatesOf, type GlobLoss } from "./fates";
import { fixedPart, GlobMatches } from "./matches";
import { globName, likelyGlobs } from "./read";

const MOST_SAMPLES = 20;

/** What lies behind a link or in a submodule is in no listing under that name. */
function leadsThroughLink(repository: SearchedRepository, { name, folders }: Mention): boolean {
  const paths = lostPathsIn(repository);
  return folders
    .map((folder) => normalisePath(joinPath(folder, fixedPart(name.value))))
    .some(
      (path) =>
        !climbsOut(path) && (repository.isInSubmodule(path) || (paths.real(path) !== path && paths.exists(path))),
    );
}

/** Files that git now ignores are built or local, and so still there. */
function lossesOf(repository: SearchedRepository, lost: readonly (readonly LostPath[])[]): GlobLoss[][] {
  const samples = (files: readonly LostPath[]): string[] => files.slice(0, MOST_SAMPLES).map(({ path }) => path);
  const ignored = repository.ignored([...new Set(lost.flatMap(samples))]);
  return lost.map((files) => {
    if (files.length === 0 || samples(files).some((path) => ignored.has(path) || repository.isInSubmodule(path)))
      return [];
    const byStep = new Map<Step, string[]>();
    for (const { path, removals } of files)
      for (const step of removals.keys()) remember(byStep, step, () => []).push(path);
    return newestLosses(
      repository.steps.filter((step) => byStep.has(step)).map((step) => ({ step, files: byStep.get(step) ?? [] })),
    );
  });
}

/** A pattern for files, in a code span or in the frontmatter of a rule. */
export const globs: ReferenceKind<Name, GlobLoss> = {
  id: "glob",
  read: (piece) =>
    piece.style === "span" || piece.style === "glob" ? globName(piece.text, piece.style === "glob") : [],
  isBrokenBy: (_path, status) => status === "D",
  judge(repository) {
    const matches = new GlobMatches(repository);
    const mayBeProse = ({ value, isUncertain }: Name): boolean =>
      isUncertain === true && !lostPathsIn(repository).hasName(value.replace(/\/.*/, ""));
    return {
      sieve: () =>
        matches.lostFiles().length === 0
          ? undefined
          : (text, paths) => likelyGlobs(text).some((name) => matches.lostBy(name, paths()[0] ?? "").length > 0),
      lossesOf: (mentions) =>
        lossesOf(
          repository,
          mentions.map((each) => (leadsThroughLink(repository, each) ? [] : matches.lostBy(each.name, each.file))),
        ),
      fatesOf: (suspects) => fatesOf(repository, suspects),
      targetOf: ({ name: { value } }) => (matches.hasAny(value) ? value : undefined),
      areSettled: (mentions) =>
        mentions.map(
          (each) => matches.hasAny(each.name.value) || leadsThroughLink(repository, each) || mayBeProse(each.name),
        ),
    };
  },
};
