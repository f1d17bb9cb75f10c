import { type Diagnostic, note } from "../../core/diagnostic";
import { findingOf } from "../../core/findings/finding";
import { REFERENCE_RULE } from "../../core/findings/reference";
import { COMMENT_PREFIX } from "../../core/text/comments";
import { didYouMean } from "../../core/text/wording";
import { RULES } from "../../lint/rules";
import type { OpenProject } from "../../project/open";
import { REFERENCE_KINDS } from "../../references/kinds";
import type { Check, CheckInput } from "../check";
import { lint } from "../lint";
import { ACTIONS, type Directive } from "./parse";

const ABOUT = {
  summary: "A comment is meant to silence a reference or a lint rule, and silences nothing.",
  page: "settings",
};
const MAY_HAVE_COMMENTS = /\.(?:md[cx]?|markdown|ya?ml|toml|rules)$|rules$/i;

function adviceOn({ action, names }: Directive): string {
  if (!ACTIONS.some((each) => each === action))
    return `${didYouMean(action, ACTIONS)}After ${COMMENT_PREFIX} comes one of ${ACTIONS.join(", ")}.`;
  const known = [REFERENCE_RULE, ...[...REFERENCE_KINDS, ...RULES].map(({ id }) => id)];
  const unknown = names.find((name) => !known.includes(name));
  return unknown === undefined
    ? "Delete it, or move it to the line that it is meant for."
    : `"${unknown}" is no lint rule and no kind of reference. ${didYouMean(unknown, known)}A reason goes after " -- ".`;
}

function notesOn({ agentFiles, files }: OpenProject, { comments, plan, drift, earlier }: CheckInput): Diagnostic[] {
  const orphans = new Set(drift.files.flatMap(({ path, status }) => (status === "orphan" ? [path] : [])));
  // Without lint, the search for hand-written files would be a quarter of a generated project's check.
  const found = plan.isProject && !earlier.has(lint.id) ? [] : agentFiles.found(plan);
  // A comment in a generated file, or seen through a link, is judged where people wrote it.
  const written = found.flatMap(({ path, isRead, through }) => (isRead && !through ? [path] : []));
  const paths = [...new Set([...written, ...comments.sources()])].filter(
    (path) => MAY_HAVE_COMMENTS.test(path) && !plan.has(path) && !orphans.has(path),
  );
  files.current.sources.expect(() => paths);
  return paths.flatMap((path) =>
    comments
      .unusedIn(path)
      .map((each) =>
        note("unused-comment", { path, line: each.line }, "this comment silences nothing", adviceOn(each)),
      ),
  );
}

/** Only a search of all history shows that a comment is of no use. */
export const unusedComments: Check = {
  id: "comments",
  level: () => "warn",
  start: (project) => ({
    async find(input) {
      const { earlier } = input;
      if (![...earlier.values()].some(({ sawAllHistory }) => sawAllHistory)) return { findings: [] };
      // Where lint is off, the comment may be there for the runs that have it on.
      if (!earlier.has(lint.id) && notesOn(project, input).length > 0) await lint.start(project, {}).find(input);
      return { findings: notesOn(project, input).map((each) => findingOf(each, { about: ABOUT })) };
    },
  }),
};
