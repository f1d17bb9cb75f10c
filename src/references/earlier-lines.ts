import { isAgentFile } from "../agents/places";
import { attempt } from "../core/diagnostic";
import { groupBy, remember } from "../core/lazy";
import { folderOf, joinPath, nameOf } from "../core/paths";
import { withoutOurComments } from "../core/text/comments";
import { decodeUtf16, trimTrailing } from "../core/text/encoding";
import { lineAt, lineOrigin, type Origin } from "../core/text/origin";
import type { Tree } from "../core/tree";
import { gapsIn, type SearchedRepository } from "./repository";

/** A line that names something, in the file that people edit. */
export interface NamingLine {
  /** From the repository's top: that file, and then the output that it gives. */
  readonly paths: readonly string[];
  /** Its text, cut where it names other things. Mending one of those does not make it a new line. */
  readonly parts: readonly string[];
}

/** How many removed agent files are tried as the earlier name of one. */
const MOST_FORMER_FILES = 50;

const MANY_FORMER_FILES = {
  why: `only ${MOST_FORMER_FILES} removed agent files are tried as the earlier name of one`,
  remedy: "Look at those lines yourself.",
};

export function namingLine(paths: readonly string[], origin: Origin, others: readonly Origin[]): NamingLine {
  const { source, start, end } = lineOrigin(origin.source, lineAt(origin.source, origin.start));
  const parts: string[] = [];
  let at = start;
  for (const other of others.toSorted((a, b) => a.start - b.start)) {
    if (other.start < at || other.end > end || (other.start < origin.end && origin.start < other.end)) continue;
    parts.push(source.text.slice(at, other.start));
    at = other.end;
  }
  parts.push(source.text.slice(at, end));
  return {
    paths,
    parts: parts
      .map(withoutOurComments)
      .map((part, index) => (index === parts.length - 1 ? bareEnd(part) : part))
      .map((part, index) => (index === 0 ? part.trimStart() : part)),
  };
}

/** In JSON a line gains or loses its comma when its neighbour changes. */
function bareEnd(text: string): string {
  return trimTrailing(text.trimEnd(), ",");
}

function fitsParts(line: string, parts: readonly string[]): boolean {
  let at = 0;
  return (
    line.endsWith(parts.at(-1) ?? "") &&
    parts.every((part, index) => {
      const found = line.indexOf(part, at);
      const isFit =
        found !== -1 && (index === 0 ? found === 0 : !/\s/.test(line.slice(at, part === "" ? undefined : found)));
      at = found + part.length;
      return isFit;
    })
  );
}

/** The lines that agent files had at earlier commits. */
export class EarlierLines {
  private readonly trees: ReadonlyMap<string, Tree>;
  private readonly formerFiles: readonly string[];
  private readonly hasMoreFormerFiles: boolean;
  private readonly lines = new Map<string, ReadonlySet<string> | undefined>();

  constructor(
    private readonly repository: SearchedRepository,
    asked: readonly (readonly [commit: string, path: string])[],
    links: readonly string[],
  ) {
    const paths = new Set(asked.map(([, path]) => path));
    const names = new Set(Array.from(paths, nameOf));
    // Instructions move between these, and an import may stay behind.
    const beside = [...paths]
      .filter((path) => /^[A-Z]+\.md$/.test(nameOf(path)) && nameOf(path) !== "SKILL.md")
      .flatMap((path) => ["CLAUDE.md", "AGENTS.md"].map((name) => joinPath(folderOf(path), name)));
    const gone = repository.steps.flatMap(({ files }) =>
      files.filter(({ status, path }) => status !== "M" && (isAgentFile(path) || names.has(nameOf(path)))),
    );
    const former = [...new Set([...beside, ...gone.map(({ path }) => path)])];
    this.hasMoreFormerFiles = former.length > MOST_FORMER_FILES;
    this.formerFiles = former
      .sort((a, b) => Number(names.has(nameOf(b))) - Number(names.has(nameOf(a))))
      .slice(0, MOST_FORMER_FILES);
    const byCommit = groupBy(asked, ([commit]) => commit);
    this.trees = repository.treesAt([...byCommit.keys()], [...paths, ...this.formerFiles, ...links]);
    for (const [commit, tree] of this.trees) {
      const own = byCommit.get(commit)?.map(([, path]) => path) ?? [];
      tree.expect(() =>
        own.every((path) => tree.list(folderOf(path)).has(nameOf(path))) ? own : [...own, ...this.formerFiles],
      );
    }
  }

  /** The same for a commit at the edge of what is known, where any removed file may have had the line. */
  mayHaveStood(line: NamingLine, commit: string): boolean {
    return !this.linesOf(commit, line.paths[0] ?? "") || this.stood(line, commit);
  }

  /** Whether the line stood at the commit, in its file or in one that it has since taken the place of. */
  stood({ paths: [path = "", ...outputs], parts }: NamingLine, commit: string): boolean {
    const own = this.linesOf(commit, path);
    const files = own
      ? [own]
      : [...outputs, ...this.formerFiles].flatMap((former) => this.linesOf(commit, former) ?? []);
    const hasStood = files.some((lines) =>
      parts.length === 1 ? lines.has(parts[0] ?? "") : [...lines].some((line) => fitsParts(line, parts)),
    );
    if (!hasStood && !own && this.hasMoreFormerFiles) this.repository.gaps.push(MANY_FORMER_FILES);
    return hasStood;
  }

  existed(path: string, commit: string): boolean {
    return attempt(gapsIn(this.repository), () => this.trees.get(commit)?.kind(path)) !== undefined;
  }

  private linesOf(commit: string, path: string): ReadonlySet<string> | undefined {
    return remember(this.lines, `${commit} ${path}`, () => {
      const bytes = attempt(gapsIn(this.repository), () => this.trees.get(commit)?.read(path));
      return (
        bytes &&
        new Set(
          withoutOurComments(decodeUtf16(bytes) ?? bytes.toString())
            .split("\n")
            .map((line) => bareEnd(line).trimStart()),
        )
      );
    });
  }
}
