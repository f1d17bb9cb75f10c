import { groupBy } from "../core/lazy";
import { driftOf, type FileReport, type Report } from "../core/report";
import { formatLocation, type Location } from "../core/text/origin";
import { figure, plural, shellWord } from "../core/text/wording";
import { visibleLine } from "./visible";

/** Words of ours, a place, or a command. Each format shows the three in its own way. */
export type Phrase = readonly (string | Location | { readonly command: string })[];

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

export function command(name: string, { folder, base }: Pick<FileReport, "folder" | "base">): { command: string } {
  return {
    command: `agloom-drift ${name}${folder ? ` ${shellWord(folder)}` : ""}${base ? ` --base ${base.slice(0, 12)}` : ""}`,
  };
}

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
  const { status, cause, sources, inherited, path, drift, folder } = file;
  if (status === "unmanaged" || status === "formatting") return JSON.stringify([status, drift, folder]);
  return JSON.stringify([cause, inherited, isEdited(file) ? path : formatLocation(sources[0] ?? { path })]);
}

function wordsFor(files: readonly FileReport[], first: FileReport): Pick<CauseGroup, "headline" | "advice"> {
  const { status, cause, path } = first;
  const source = first.sources[0] ?? { path };
  const count = plural(files.length, "generated file");
  const isOne = files.length === 1;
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
      advice: ["It is generated from ", { path: source.path }, ". To be rid of it, delete that instead."],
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
    return { headline: [`${count} from `, { path: source.path }, ` ${isOne ? "is" : "are"} missing`], advice: [] };
  }
  if (cause === "unknown") return { headline: [`${count} ${isOne ? "does" : "do"} not match `, source], advice: [] };
  const outcome = files.every((file) => file.status === "orphan") ? "left behind" : "not regenerated";
  return {
    headline: [
      source,
      ` ${source.line === undefined ? "was removed" : "changed"}, but ${count} ${isOne ? "was" : "were"} ${outcome}`,
    ],
    advice: [],
  };
}

/** New drift first, then inherited drift, then what is only worth knowing. */
export function groupByCause({ files }: Pick<Report, "files">): CauseGroup[] {
  const rank = ({ first }: CauseGroup): number =>
    first.drift ? Number(first.inherited) * 2 + Number(isEdited(first)) : 4;
  const entries = [...groupBy(files, keyOf).values()].flatMap((group) => {
    const [first] = group;
    if (!first) return [];
    const { headline, advice } = wordsFor(group, first);
    const namesFile = isEdited(first) && first.status !== "formatting";
    const marked = first.inherited ? [...headline, " (already so in the base)"] : headline;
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
      files.filter(({ drift, status }) => drift && status !== "unmanaged"),
      changeOf,
    ).values(),
  ];
}

/** Each note once, with the files that it is about. */
export function notesOf({ files }: Pick<CauseGroup, "files">): [note: string, paths: string[]][] {
  const pairs = files.flatMap(({ path, notes }) => notes.map((note) => ({ note, path })));
  return Array.from(
    groupBy(pairs, ({ note }) => note),
    ([note, about]) => [note, about.map(({ path }) => path)],
  );
}

/** The verdict in a sentence, and the command to run. */
export function summaryOf(report: Report): Phrase {
  const drift = driftOf(report);
  if (drift.length === 0) {
    return [
      report.checked === 0
        ? "No generated file was compared."
        : report.checked === 1
          ? "The 1 generated file is in sync."
          : `All ${plural(report.checked, "generated file")} are in sync.`,
    ];
  }
  const total = report.checked + drift.filter(({ status }) => status === "orphan" || status === "unmanaged").length;
  const count = `${figure(drift.length)} of ${plural(Math.max(total, drift.length), "generated file")}`;
  return [`${count} ${drift.length === 1 ? "has" : "have"} drifted. `, ...nextStep(drift)];
}

/** Never `fix` where that would overwrite a hand edit. `adopt` regenerates the rest too, and leaves what it cannot move. */
function nextStep(drift: readonly FileReport[]): Phrase {
  const projects = [...groupBy(drift, ({ folder }) => folder)].map(([folder, files]) => {
    const edits = files.filter((file) => isEdited(file) && file.status === "changed");
    const name = edits.length === 0 ? "fix" : edits.some(({ isAdoptable }) => isAdoptable) ? "adopt" : undefined;
    return {
      name,
      folder,
      base: files.find(({ base }) => base)?.base,
      byHand: edits.filter(({ isAdoptable }) => !isAdoptable).length,
    };
  });
  const commands = projects.flatMap(({ name, ...where }) => (name ? [command(name, where)] : [])).slice(0, 5);
  const byHand = projects.reduce((sum, each) => sum + each.byHand, 0);
  const run = commands.flatMap((each, index) => [index > 0 ? " and " : "Run ", each]);
  const why = projects.some(({ name }) => name === "adopt") ? " to keep the hand edits and regenerate the rest." : ".";
  const move = byHand === 1 ? "Move the hand edit into its source" : `Move ${byHand} hand edits into their sources`;
  return [
    ...run,
    ...(run.length > 0 ? [why] : []),
    ...(byHand > 0 ? [`${run.length > 0 ? " " : ""}${move} yourself, before you regenerate.`] : []),
  ];
}

export function plainText(phrase: Phrase): string {
  return phrase
    .map((part) =>
      visibleLine(typeof part === "string" ? part : "command" in part ? `\`${part.command}\`` : formatLocation(part)),
    )
    .join("");
}
