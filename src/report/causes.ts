import { groupBy } from "../core/lazy";
import type { FileReport, Resolution, Report } from "../core/report";
import { formatLocation, type Location } from "../core/text/origin";
import { plural } from "../core/text/wording";
import { command, type Phrase } from "./phrase";

/** One cause, however many files it made stale. */
export interface CauseGroup {
  readonly files: readonly FileReport[];
  readonly first: FileReport;
  /** The source lines at fault, or those where an edit belongs. */
  readonly source: Location | undefined;
  readonly headline: Phrase;
  readonly advice: Phrase;
  /** Whether the headline already names the only file. */
  readonly namesFile: boolean;
}

/** Stands for the source of a file whose lines could not be traced. */
const UNPLACED = "the sources";

export function isEdited({ status, cause }: FileReport): boolean {
  return status !== "unmanaged" && (cause === "hand-edit" || cause === "both");
}

function editedPlace({ path, status, diff }: FileReport): Location {
  const { a, edits } = diff();
  return status === "missing" || !edits[0]
    ? { path }
    : { path, line: Math.max(1, Math.min(edits[0].aStart + 1, a.length)) };
}

function keyOf(file: FileReport): string {
  const { status, cause, sources, inherited, path, drift, folder, sourceMove, resolution, isOnlyInMerge } = file;
  if (status === "unmanaged" || status === "formatting") return JSON.stringify([status, drift, folder, resolution]);
  const at = isEdited(file) || file.holdsOwnText ? path : (sourceMove?.to ?? sources[0]?.path);
  return JSON.stringify([cause, inherited, resolution, isOnlyInMerge, file.checkout, at]);
}

/** Of the files of one source, those that have a line of it in common share their cause. */
function byCommonLine(files: readonly FileReport[]): FileReport[][] {
  const [first] = files;
  if (
    !first ||
    first.sourceMove ||
    first.status === "unmanaged" ||
    first.status === "formatting" ||
    first.cause === "unknown"
  )
    return [[...files]];
  const groups: { lines: Set<string>; files: FileReport[] }[] = [];
  for (const file of files) {
    const lines =
      file.sources.length === 0
        ? [""]
        : file.sources.filter(({ path }) => path === file.sources[0]?.path).map(formatLocation);
    const group = groups.find((each) => lines.some((line) => each.lines.has(line)));
    if (group) group.files.push(file);
    else groups.push({ lines: new Set(lines), files: [file] });
  }
  return groups.map((group) => group.files);
}

/** What happened to the source. */
function eventOf({ sourceMove: move, sources: [source] }: FileReport): Phrase {
  if (!source) return ["The sources changed"];
  if (!move) return [source, source.line === undefined ? " was removed" : " changed"];
  return move.from === undefined
    ? [{ path: move.to }, " was added"]
    : [{ path: move.from }, " was renamed to ", { path: move.to }];
}

/** For what the bot has dealt with. There is nothing left to advise. */
function doneWords(files: readonly FileReport[], first: FileReport, resolution: Resolution): Phrase {
  const source = first.sources[0] ?? UNPLACED;
  const count = plural(files.length, "generated file");
  const verb = files.every(({ status }) => status === "orphan") ? "delete" : "regenerate";
  if (resolution === "adopted")
    return [editedPlace(first), " was edited by hand, and the bot moved the edit to ", source];
  if (resolution === "settled") return [`${count} had drifted from `, source];
  const act = (what: string, how = verb): string =>
    resolution === "proposed" ? `the pull request ${how}s ${what}` : `the bot ${how}d ${what}`;
  if (isEdited(first))
    return first.status === "missing"
      ? [{ path: first.path }, ` was deleted by hand, and ${act("it", "restore")}`]
      : [editedPlace(first), ` was edited by hand, and ${act("it")}`];
  return first.cause === "unknown"
    ? [`${count} did not match `, source, `, so ${act(files.length === 1 ? "it" : "them")}`]
    : [...eventOf(first), `, so ${act(count)}`];
}

function wordsFor(files: readonly FileReport[], first: FileReport): Pick<CauseGroup, "headline" | "advice"> {
  const { status, cause, path } = first;
  const source = first.sources[0] ?? UNPLACED;
  const sourceFile = first.sources[0] ? { path: first.sources[0].path } : UNPLACED;
  const count = plural(files.length, "generated file");
  const isOne = files.length === 1;
  if (first.resolution) return { headline: doneWords(files, first, first.resolution), advice: [] };
  if (first.isOnlyInMerge && first.inherited)
    return {
      headline: [`${count} ${isOne ? "does" : "do"} not match `, source],
      advice: [
        "The base is stale, and the branch alone is in sync. Update the branch from its base and regenerate, or regenerate on the base.",
      ],
    };
  if (first.isOnlyInMerge)
    return {
      headline: [`Merged with the base, ${count} would no longer match `, source],
      advice: ["The branch alone is in sync. Update the branch from its base, then regenerate."],
    };
  if (status === "unmanaged") {
    const advice = "They are never deleted. Move them into the sources, or list them under ignore in agloom-drift.yml.";
    return {
      headline: [`${plural(files.length, "file")} among the generated ones ${isOne ? "has" : "have"} no source`],
      advice: [advice],
    };
  }
  if (status === "formatting")
    return { headline: [`${count} ${isOne ? "differs" : "differ"} only in formatting`], advice: [] };
  if (cause === "hand-edit" && status === "missing") {
    return {
      headline: [{ path }, " was deleted by hand"],
      advice: ["It is generated from ", sourceFile, ". To be rid of it, delete that instead."],
    };
  }
  if (cause === "hand-edit" && first.isRemote) {
    return {
      headline: [editedPlace(first), " was edited by hand"],
      advice: ["It comes from the repository that ", source, " pins. Make the change there."],
    };
  }
  if (cause === "hand-edit") {
    return {
      headline: [editedPlace(first), " was edited by hand"],
      advice: [
        "It is generated from ",
        source,
        ...(first.isAdoptable
          ? [". Run ", command("adopt", first), " to move the edit there."]
          : [". Make the edit there."]),
      ],
    };
  }
  if (cause === "both") {
    return {
      headline: [editedPlace(first), " was edited by hand, and ", source, " changed too"],
      advice: first.isAdoptable
        ? ["Run ", command("adopt", first), " to keep both."]
        : ["Regenerating would lose the edit, so make it in the source first."],
    };
  }
  if (cause === "unknown" && files.every((file) => file.status === "missing")) {
    return { headline: [`${count} from `, sourceFile, ` ${isOne ? "is" : "are"} missing`], advice: [] };
  }
  if (cause === "unknown") return { headline: [`${count} ${isOne ? "does" : "do"} not match `, source], advice: [] };
  const isNew = files.every((file) => file.status === "missing");
  const state = files.every((file) => file.status === "orphan")
    ? "left behind"
    : isNew
      ? "not written"
      : "not regenerated";
  return { headline: [...eventOf(first), `, but ${count} ${isOne ? "was" : "were"} ${state}`], advice: [] };
}

/** New drift first, then inherited drift, then what is only worth knowing. */
export function groupByCause({ files }: Pick<Report, "files">): CauseGroup[] {
  const rank = ({ first }: CauseGroup): number =>
    first.drift ? Number(first.inherited) * 2 + Number(isEdited(first)) : 4;
  const entries = [...groupBy(files, keyOf).values()].flatMap(byCommonLine).flatMap((group) => {
    // Of a renamed source's files, a new one points at where it is now.
    const first = group.find(({ status, sourceMove }) => sourceMove && status === "missing") ?? group[0];
    if (!first) return [];
    const { headline, advice } = wordsFor(group, first);
    const namesFile = isEdited(first) && first.status !== "formatting";
    const place: Phrase = first.checkout ? ["In the checkout ", { code: first.checkout }, ": "] : [];
    const marked = [...place, ...headline, ...(first.inherited ? [" (already so in the base)"] : [])];
    return [
      {
        files: group,
        first,
        source: first.status === "unmanaged" ? undefined : first.sources[0],
        headline: marked,
        advice,
        namesFile,
      },
    ];
  });
  return entries.sort((a, b) => rank(a) - rank(b));
}

/** The files of an entry, with copies that change in the same way together. */
export function sameDiffs({ files }: CauseGroup): FileReport[][] {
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
export function legendOf({ first }: CauseGroup): string | undefined {
  if (!isEdited(first) || first.status !== "changed" || first.resolution === "adopted") return undefined;
  return "Lines with - are the file as it was edited. Lines with + are what its source gives.";
}

/** Each note once, with the files that it is about. */
export function notesOf({ files }: Pick<CauseGroup, "files">): [note: string, paths: string[]][] {
  const pairs = files.flatMap(({ path, notes, resolution }) =>
    (resolution ? [] : notes).map((note) => ({ note, path })),
  );
  return Array.from(
    groupBy(pairs, ({ note }) => note),
    ([note, about]) => [note, about.map(({ path }) => path)],
  );
}
