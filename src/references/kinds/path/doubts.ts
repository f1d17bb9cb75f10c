import { attempt, ignoreErrors } from "../../../core/diagnostic";
import { groupBy, remember } from "../../../core/lazy";
import { extensionOf, folderOf, nameOf } from "../../../core/paths";
import type { SearchedRepository, Step, TouchedFile } from "../../repository";
import { currentBytes } from "../file-changes";
import { arrivalsIn } from "./arrivals";
import { linesOf } from "./follow";
import type { LostPath } from "./lost-paths";
import { stepsOf } from "./moves";

const OUT_OF_USE =
  /(?:^|\/)[._]*(?:deprecated|archived?|attic|obsolete|retired|trash|disabled)_*(?:\/|$)|\.(?:bak|old|orig|off|disabled|deprecated)(?:\/|$)|\.(?:example|sample|template|dist)(?:\.\w+)?$/i;
/** A file is split if other new files took at least this part of its lines. */
const LEAST_TAKEN = 0.2;
const MOST_PARTS = 20;
const HEADER = /^(?:\s*(?:\/\*[^]*?\*\/|<!--[^]*?-->|(?:\/\/|#|--|<\?).*))*/;
const LONGEST_HEADER = 4000;

/** Such a move takes a file out of use, so what a line said of it does not hold for the new path. */
export function isRetirement(from: string, to: string): boolean {
  return OUT_OF_USE.test(to) && !OUT_OF_USE.test(from);
}

/** What a file holds below the comment at its top. */
function bodyOf(bytes: Buffer | undefined): Set<string> {
  return linesOf(bytes?.subarray(HEADER.exec(bytes.toString("latin1", 0, LONGEST_HEADER))?.[0].length));
}

/**
 * The files that git takes for renamed, though the new one may be another. Of a file that was split it takes the largest
 * part, and a line may be about any of them. It also pairs two short files that share only their licence.
 */
export function mistakenAmong(repository: SearchedRepository, moved: readonly LostPath[]): Set<LostPath> {
  const arrivals = arrivalsIn(repository, moved.flatMap(stepsOf));
  const added = new Map<Step, Map<string, TouchedFile[]>>();
  const candidates = moved.flatMap((lost) => {
    const [step] = lost.isFolder ? [] : stepsOf(lost);
    const to = step && arrivals(step).destination(lost.path);
    const main = step && arrivals(step).files.get(to ?? "");
    if (!step || !to || !main || main.oldId === main.newId) return [];
    const byFolder = remember(added, step, () =>
      groupBy(
        [...arrivals(step).files.values()].filter((file) => file.to === undefined),
        ({ path }) => `${extensionOf(path)} ${folderOf(path)}`,
      ),
    );
    const parts = [...new Set([to, lost.path].map(folderOf))].flatMap(
      (folder) => byFolder.get(`${extensionOf(to)} ${folder}`)?.slice(0, MOST_PARTS) ?? [],
    );
    const isRenamed = nameOf(to) !== nameOf(lost.path);
    return parts.length > 0 || isRenamed
      ? [{ lost, main, parts, isRenamed, isCommitted: step.commit !== undefined }]
      : [];
  });
  if (candidates.length === 0) return new Set();

  const blob = repository.blobs(
    candidates.flatMap(({ main, parts, isCommitted }) => [
      main.oldId,
      ...(isCommitted ? [main, ...parts].map(({ newId }) => newId) : []),
    ]),
  );
  const known = new Map<TouchedFile, Set<string>>();
  const mistaken = candidates.filter(({ main, parts, isRenamed, isCommitted }) => {
    const linesNow = (file: TouchedFile): Set<string> =>
      remember(known, file, () =>
        linesOf(isCommitted ? blob(file.newId) : currentBytes(repository, file.to ?? file.path)),
      );
    const [before, body] = [[...linesOf(blob(main.oldId))], [...bodyOf(blob(main.oldId))]];
    const kept = body.filter((line) => linesNow(main).has(line));
    if (isRenamed && body.length < before.length && kept.length * 2 < body.length) return true;
    const taken = before.filter((line) => !linesNow(main).has(line) && parts.some((part) => linesNow(part).has(line)));
    return taken.length > 0 && taken.length >= before.length * LEAST_TAKEN;
  });
  return new Set(mistaken.map(({ lost }) => lost));
}

/** The folders whose files went into one that was there already. What a line said of them need not hold for all of that. */
export function mergedAmong(repository: SearchedRepository, moved: ReadonlyMap<LostPath, string>): Set<LostPath> {
  const folders = [...moved].flatMap(([lost, to]) =>
    lost.isFolder
      ? stepsOf(lost)
          .slice(0, 1)
          .map(({ before }) => ({ lost, to, before }))
      : [],
  );
  if (folders.length === 0) return new Set();
  const trees = repository.treesAt(
    [...new Set(folders.map(({ before }) => before))],
    folders.map(({ to }) => to),
  );
  const wasThere = ({ to, before }: (typeof folders)[number]): boolean =>
    attempt(ignoreErrors, () => trees.get(before)?.list(to).size) !== 0;
  return new Set(folders.filter(wasThere).map(({ lost }) => lost));
}
