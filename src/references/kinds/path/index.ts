import type { ReferenceKind } from "../kind";
import { fatesOf } from "./fates";
import { areSettled, lossesOf, type PathLoss } from "./losses";
import { LostPaths } from "./lost-paths";
import { pathsIn } from "./read";
import { sieveFor } from "./sieve";

/** Files and folders. */
export const paths: ReferenceKind<PathLoss> = {
  id: "path",
  read: pathsIn,
  isBrokenBy: (_path, status) => status === "D" || status === "T",
  areSettled: (repository, mentions) => areSettled(repository, new LostPaths(repository), mentions),
  lostIn(repository) {
    const lost = new LostPaths(repository);
    if (lost.all().length === 0) return undefined;
    return {
      mayBeNamedIn: sieveFor(lost, repository.links()),
      lossesOf: (mentions) => lossesOf(repository, lost, mentions),
      fatesOf: (suspects) => fatesOf(repository, lost, suspects),
    };
  },
};
