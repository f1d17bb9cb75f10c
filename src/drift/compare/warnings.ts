import { type Content, textOf } from "../../core/content";
import { attempt, type Diagnostic, ignoreErrors, warning } from "../../core/diagnostic";
import { placeOfEntry } from "../../core/formats/data";
import { libraries } from "../../core/libraries";
import { joinPath, nameOf } from "../../core/paths";
import { SETTINGS_FILE } from "../../core/settings";
import { CONFLICT_RULE, findConflict, mayHoldConflict } from "../../core/text/conflicts";
import { decodeUtf16 } from "../../core/text/encoding";
import { didYouMean, listed } from "../../core/text/wording";
import { filesUnder, type Tree } from "../../core/tree";
import type { Project } from "../project";
import { type ComparedFile, readCommitted } from "./compare-file";
import { isText } from "./equivalence";
import { ignoreMatcher } from "./exclusions";

function conflictWarning(path: string, content: Content, remedy: string): Diagnostic[] {
  const at =
    mayHoldConflict(content.bytes()) && isText(content) ? findConflict(textOf(content), "outside-fences") : undefined;
  if (at === undefined) return [];
  const place = content.traced().slice(at, at + 7).origin ?? {
    path,
    line: textOf(content).slice(0, at).split("\n").length,
  };
  return [warning(CONFLICT_RULE, place, "this line is a conflict marker, left by a merge", remedy)];
}

/** What is wrong with one compared file, besides any drift. */
export function warningsOnFile(path: string, { status, expected }: ComparedFile, outputs: Tree): Diagnostic[] {
  const inRender = conflictWarning(path, expected, "Resolve the conflict.");
  const committed = status === "changed" ? readCommitted(outputs, path) : undefined;
  if (!committed || inRender.length > 0) return inRender;
  if (decodeUtf16(committed.bytes()) === undefined)
    return conflictWarning(path, committed, "Resolve the sources, then regenerate this file.");
  return [
    warning(
      "encoding",
      { path },
      "is saved as UTF-16, which agent tools do not read",
      "Save it as UTF-8, or regenerate it.",
    ),
  ];
}

function unusedPatterns({ settings, current }: Project, paths: readonly string[]): string[] {
  const filesBelow = (pattern: string): string[] => {
    const { base } = libraries.picomatch().scan(pattern.replace(/\/$/, "/**"));
    const isEntered = (path: string): boolean => nameOf(path) !== "node_modules";
    const find = (): string[] =>
      current.outputs.kind(base) === "file"
        ? [base]
        : filesUnder(current.outputs, base, isEntered).map((path) => joinPath(base, path));
    return attempt(ignoreErrors, find) ?? [];
  };
  return settings.ignore.filter((pattern) => {
    const matches = ignoreMatcher({ ignore: [pattern] });
    return !paths.some(matches) && !filesBelow(pattern).some(matches);
  });
}

/** Ways in which less, or more, is compared than the user may think. */
export function warningsOnExclusions(project: Project, paths: readonly string[], areAllOutputs: boolean): Diagnostic[] {
  const isIgnored = ignoreMatcher(project.settings);
  const personal = project.ignoredPersonally(paths.filter((path) => !isIgnored(path)));
  const hidden = `only your personal git ignore rules hide ${listed(personal, 5)}, so CI will compare what this check does not`;
  return [
    ...(personal.length === 0
      ? []
      : [
          warning(
            "personal-ignore",
            { path: personal[0] ?? "" },
            hidden,
            "Add the rule to .gitignore, or commit the files with `git add --force`.",
          ),
        ]),
    ...(areAllOutputs ? unusedPatterns(project, paths) : []).map((pattern) => {
      const isFolder = paths.some((path) => path.startsWith(`${pattern}/`));
      const remedy = isFolder
        ? `For a folder, write "${pattern}/**".`
        : `${didYouMean(pattern, paths.slice(0, 2000))}Patterns start at the project's folder.`;
      const at = placeOfEntry(project.settings.ignore, project.settings.ignore.indexOf(pattern)) ?? {
        path: SETTINGS_FILE,
      };
      return warning("ignore-unused", at, `the ignore pattern "${pattern}" matches no file`, remedy);
    }),
  ];
}
