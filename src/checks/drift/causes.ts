import { type DriftCause, type FileReport, isEdited, type Resolution } from "../../core/findings/drift";
import type { ReportedProject } from "../../core/findings/finding";
import { command, type Phrase, type ProjectCall } from "../../core/findings/phrase";
import { groupBy } from "../../core/lazy";
import { formatLocation, type Location } from "../../core/text/origin";
import { plural } from "../../core/text/wording";

/** Stands for the source of a file whose lines could not be traced. */
const UNPLACED = "the sources";

function editedPlace({ path, status, diff }: FileReport): Location {
  const { a, edits } = diff();
  return status === "missing" || !edits[0]
    ? { path }
    : { path, line: Math.max(1, Math.min(edits[0].aStart + 1, a.length)) };
}

function keyOf(file: FileReport): string {
  const { status, cause, sources, inherited, path, drift, sourceMove, resolution, isOnlyInMerge } = file;
  if (status === "unmanaged" || status === "formatting") return JSON.stringify([status, drift, resolution]);
  const at = isEdited(file) || file.holdsOwnText ? path : (sourceMove?.to ?? sources[0]?.path);
  return JSON.stringify([cause, inherited, resolution, isOnlyInMerge, at]);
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

function wordsFor(
  files: readonly FileReport[],
  first: FileReport,
  call: ProjectCall,
): Pick<DriftCause, "headline" | "advice"> {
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
          ? [". Run ", command("adopt", call), " to move the edit there."]
          : [". Make the edit there."]),
      ],
    };
  }
  if (cause === "both") {
    return {
      headline: [editedPlace(first), " was edited by hand, and ", source, " changed too"],
      advice: first.isAdoptable
        ? ["Run ", command("adopt", call), " to keep both."]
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

/** The files of one project, cause by cause. */
export function groupByCause(files: readonly FileReport[], project: ReportedProject): DriftCause[] {
  return [...groupBy(files, keyOf).values()].flatMap(byCommonLine).flatMap((group) => {
    // Of a renamed source's files, a new one points at where it is now.
    const first = group.find(({ status, sourceMove }) => sourceMove && status === "missing") ?? group[0];
    if (!first) return [];
    const { headline, advice } = wordsFor(group, first, project);
    const namesFile = isEdited(first) && first.status !== "formatting";
    const place: Phrase = project.checkout ? ["In the checkout ", { code: project.checkout }, ": "] : [];
    const marked = [...place, ...headline, ...(first.inherited ? [" (already so in the base)"] : [])];
    return [{ files: group, first, headline: marked, advice, namesFile }];
  });
}
