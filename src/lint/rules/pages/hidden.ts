import { CLAUDE_IMPORTS } from "../../../agents/imports";
import { isSample } from "../../../agents/places";
import { TOOLS } from "../../../agents/tools";
import { folderOf, joinPath, nameOf, normalisePath } from "../../../core/paths";
import type { PathFault, Rule, ToolView } from "../../rule";

const RIGHT_NAMES = ["CLAUDE.md", "AGENTS.md", "GEMINI.md", ".claude/CLAUDE.md"];

/** Only at the top: further down, `agents.md` is as likely a page about agents. */
function caseFaults({ written, paths }: ToolView): PathFault[] {
  return written.flatMap((path) => {
    const right = RIGHT_NAMES.find((name) => name.toLowerCase() === path.toLowerCase());
    if (right === undefined || paths.includes(right)) return [];
    return [
      {
        path,
        tool: right === "AGENTS.md" ? "codex" : right === "GEMINI.md" ? "gemini" : "claude",
        what: `it is not named exactly ${nameOf(right)}`,
        effect: "will not load it on a disk that minds case, as on Linux",
        cure: `Run \`git mv ${path} ${right}\`.`,
      },
    ];
  });
}

/** The files that Claude Code's own instructions and rules import, or link to. */
function reachedBy(own: readonly string[], view: ToolView): Set<string> {
  const reached = new Set(own);
  for (const path of reached) {
    const link = view.linkText(path);
    const targets =
      link === undefined ? CLAUDE_IMPORTS.find(view.text(path) ?? "").map(({ target }) => target) : [link];
    for (const next of targets.map((target) => normalisePath(joinPath(folderOf(path), target))))
      if (next.endsWith(".md") && view.exists(next)) reached.add(next);
  }
  return reached;
}

function hiddenFaults(view: ToolView): PathFault[] {
  const all = view.paths.filter(
    (path) =>
      nameOf(path) === "AGENTS.md" &&
      !/^\.\w+\/(?:skills?|agents?|commands?)\//.test(path) &&
      !path.startsWith(".junie/") &&
      !isSample(folderOf(path)),
  );
  const own = view.paths.filter((path) => /(?:^|\/)CLAUDE\.md$|^\.claude\/rules\//.test(path));
  if (all.length === 0 || own.length === 0) return [];
  const [known, written, reached] = [new Set(own), new Set(view.written), reachedBy(own, view)];
  const besideIt = (path: string): string | undefined =>
    ["CLAUDE.md", ".claude/CLAUDE.md"].map((name) => joinPath(folderOf(path), name)).find((each) => known.has(each));
  const isBridged = (path: string): boolean => {
    const beside = besideIt(path);
    if (reached.has(path) || beside === undefined) return reached.has(path);
    // A generator gives each tool its own text, and a link that stands as text has a rule of its own.
    const theirs = written.has(beside) ? view.text(beside)?.trim() : undefined;
    return theirs === undefined || theirs === "AGENTS.md" || theirs.includes(view.text(path)?.trim() ?? "");
  };
  const open = all.filter((path) => !isBridged(path));
  const bridgesOthers = open.length < all.length;
  return open.flatMap((path) => {
    const rival = TOOLS.claude.rivalsOf?.(path).find((each) => known.has(each));
    const beside = besideIt(path);
    if (rival === undefined || view.text(path)?.trim() === "") return [];
    return [
      {
        path,
        what: `${folderOf(rival) === "" && folderOf(path) !== "" ? `the ${rival} at the top` : rival} is there and does not import this file`,
        effect: "will not load it",
        cure: `Put the line \`@${beside?.endsWith(".claude/CLAUDE.md") ? "../" : ""}AGENTS.md\` in ${beside ?? joinPath(folderOf(path), "CLAUDE.md")}.`,
        severity: bridgesOthers && beside === undefined ? undefined : "note",
      },
    ];
  });
}

export const HIDDEN_FILE_RULES: readonly Rule[] = [
  {
    id: "name-case",
    severity: "warning",
    isGeneral: true,
    isConfirmed: true,
    roles: [],
    about: "`CLAUDE.md`, `AGENTS.md` or `GEMINI.md` at the top is spelt in another case.",
    checkPaths: caseFaults,
  },
  {
    id: "agents-md-hidden",
    severity: "warning",
    isConfirmed: true,
    isToldOnce: true,
    tools: ["claude"],
    roles: [],
    about:
      "A `CLAUDE.md` keeps Claude Code from an `AGENTS.md`. Only a note, unless other folders have an import, a link or a copy and this one has none.",
    checkPaths: hiddenFaults,
  },
];
