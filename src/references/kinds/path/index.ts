import type { ReferenceKind } from "../kind";
import { fatesOf } from "./fates";
import { areSettled, lossesOf, type PathLoss } from "./losses";
import { lostPathsIn } from "./lost-paths";
import { moveTest } from "./own-moves";
import { type PathName, pathsIn } from "./read";
import { sieveFor } from "./sieve";
import { withoutRoot } from "./trees";

const RELATIVE_LINK = /\]\(<?(?![a-z]+:|#)|\]: \.|(?:^|\s)@[\w.-]*[./]/;

/** Files and folders. */
export const paths: ReferenceKind<PathName, PathLoss> = {
  id: "path",
  read: pathsIn,
  isBrokenBy: (_path, status) => status === "D" || status === "T",
  judge(repository) {
    const lost = lostPathsIn(repository);
    return {
      sieve() {
        if (lost.all().length === 0) return undefined;
        const [sieve, mayHaveMoved] = [sieveFor(lost, repository.links()), moveTest(repository)];
        return (text, paths) => sieve(text) || (RELATIVE_LINK.test(text) && mayHaveMoved(paths));
      },
      lossesOf: (mentions) => lossesOf(repository, lost, mentions),
      fatesOf: (suspects) => fatesOf(repository, lost, suspects),
      targetOf: (mention) =>
        lost.targetOf(mention) ??
        (mention.name.mayHaveLabel ? lost.targetOf({ ...mention, name: withoutRoot(mention.name) }) : undefined),
      areSettled: (mentions) => areSettled(repository, lost, mentions),
    };
  },
};
