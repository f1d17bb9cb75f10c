import { type DriftCause, type FileReport, isEdited } from "../core/findings/drift";
import { groupBy } from "../core/lazy";

/** The files of an entry, with copies that change in the same way together. */
export function sameDiffs({ files }: DriftCause): FileReport[][] {
  const changeOf = ({ diff }: FileReport): string => {
    const { a, b, edits, remark } = diff();
    return [
      remark,
      ...edits.flatMap((edit) => [a.slice(edit.aStart, edit.aEnd).join(""), b.slice(edit.bStart, edit.bEnd).join("")]),
    ].join("\0");
  };
  return [
    ...groupBy(
      // An adopted edit stays, and a bare rename changes no text, so their diffs would mislead.
      files.filter(
        ({ drift, status, resolution, sourceMove }) =>
          drift &&
          status !== "unmanaged" &&
          resolution !== "adopted" &&
          (sourceMove?.from === undefined || (sourceMove.isEdited && status === "missing")),
      ),
      changeOf,
    ).values(),
  ];
}

/** Which side of the diff is the person's. */
export function legendOf({ first }: DriftCause): string | undefined {
  if (!isEdited(first) || first.status !== "changed" || first.resolution === "adopted") return undefined;
  return "Lines with - are the file as it was edited. Lines with + are what its source gives.";
}

/** Each note once, with the files that it is about. */
export function notesOf({ files }: Pick<DriftCause, "files">): [note: string, paths: string[]][] {
  const pairs = files.flatMap(({ path, notes, resolution }) =>
    (resolution ? [] : notes).map((note) => ({ note, path })),
  );
  return Array.from(
    groupBy(pairs, ({ note }) => note),
    ([note, about]) => [note, about.map(({ path }) => path)],
  );
}
