import { type Diagnostic, warning } from "../../core/diagnostic";
import { type FileReport, isEdited } from "../../core/findings/drift";
import type { Phrase } from "../../core/findings/phrase";
import { driftOf, filesOf } from "../../core/report";
import { formatLocation } from "../../core/text/origin";
import { rawDifference } from "../../git/commit";
import type { Repository } from "../../git/repository";
import { code } from "../../report/markup";
import { USUAL_TITLE } from "../inputs";
import type { Job } from "../job";
import type { RepairCommit } from "./repair-commit";
import { changeTrailer, formatTrailer } from "./trailer";

const MOST_NAMES = 30;

function written({ report, changes, adopted }: RepairCommit): FileReport[] {
  const paths = new Set(changes.map(({ path }) => path));
  for (const path of adopted) paths.delete(path);
  return filesOf(report).filter(({ path }) => paths.has(path));
}

/** What became of hand edits, as titles with their files. */
function editLists(repair: RepairCommit): [title: string, paths: readonly string[]][] {
  const paths = (test: (file: FileReport) => boolean): string[] =>
    written(repair)
      .filter(test)
      .map(({ path }) => path);
  const before = `still in ${repair.parent.slice(0, 12)}`;
  const lists: [string, readonly string[]][] = [
    [`Hand edits that were overwritten (${before})`, paths(isEdited)],
    [
      `Overwritten without history to rule out a hand edit (${before})`,
      paths(({ status, cause }) => status === "changed" && cause === "unknown"),
    ],
    ["Hand edits that were moved into their sources", repair.adopted],
  ];
  return lists.filter(([, files]) => files.length > 0);
}

export function editRemarks(repair: RepairCommit): Phrase[] {
  return editLists(repair).map(([title, paths]) => [
    { strong: `${title}:` },
    ...paths.slice(0, MOST_NAMES).flatMap((path, index) => [index > 0 ? ", " : " ", { path }]),
    paths.length > MOST_NAMES ? ` and ${paths.length - MOST_NAMES} more` : "",
  ]);
}

const OVERWRITE_NOTICE =
  /^\*\*(?:Hand edits that were overwritten|Overwritten without history to rule out a hand edit) \(still in \w+\):\*\*(?:,? (`+)(?:(?!\1).)+\1)+(?: and \d+ more)?$/gm;

/** The notices of overwritten edits in an earlier review, as Markdown. They stand above its first cause. */
export function overwriteNotices(review: string): string[] {
  return [...(review.split(/^(?:####|```|<details)/m)[0]?.match(OVERWRITE_NOTICE) ?? [])];
}

export const OVERWRITE_RULE = "hand-edit-overwritten";

export function overwriteWarnings(repair: RepairCommit): Diagnostic[] {
  const remedy = `It is still in commit ${repair.parent.slice(0, 12)}. To keep such edits, make them in the source, or set \`hand-edits: adopt\`.`;
  return written(repair)
    .filter(isEdited)
    .map(({ path }) => warning(OVERWRITE_RULE, { path }, `the bot's commit overwrites a hand edit in ${path}`, remedy));
}

/** A title of the user's own stands whatever the repair does. */
export function titleFor(given: string, { report, followed }: RepairCommit): string {
  const onlyFollows = followed.length > 0 && driftOf(report).length === 0;
  return given === USUAL_TITLE && onlyFollows ? "Follow renames in agent files" : given;
}

/** Names stand as code, so that GitHub finds no mention or issue reference in them. */
export function commitMessage(
  { inputs, scope, event }: Job,
  repair: RepairCommit,
  tree: string,
  repository: Repository,
): string {
  const sources = new Set(written(repair).flatMap(({ sources: [source] }) => (source ? [formatLocation(source)] : [])));
  const sections = [
    ["Sources", [...sources]] as const,
    ["References that follow a rename", [...new Set(repair.followed.map(formatLocation))]] as const,
    ...editLists(repair),
  ].flatMap(([title, names]) => {
    const rest = names.length > MOST_NAMES ? [`- and ${names.length - MOST_NAMES} more`] : [];
    return names.length === 0
      ? []
      : [[`${title}:`, ...names.slice(0, MOST_NAMES).map((name) => `- ${code(name)}`), ...rest].join("\n")];
  });
  // Without these words, Dependabot stops rebasing a branch that holds another's commit.
  const skip = inputs.mode === "commit" && event.isDependabots ? ["[dependabot skip]"] : [];
  const change = inputs.mode === "pull-request" ? [changeTrailer(rawDifference(repository, repair.parent, tree))] : [];
  const signoff = inputs.signoff ? [`Signed-off-by: ${inputs.author.name} <${inputs.author.email}>`] : [];
  return `${[titleFor(inputs.commitMessage, repair), ...sections, ...skip, [formatTrailer({ mode: inputs.mode, scope, tree }), ...change, ...signoff].join("\n")].join("\n\n")}\n`;
}
