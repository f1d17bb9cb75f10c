import { CLAUDE_IMPORTS, GEMINI_IMPORTS, type Import, type ImportSyntax } from "../../../agents/imports";
import { outsideCodeAndComments } from "../../../agents/prose";
import { isProse } from "../../../agents/pulled-in";
import { folderOf, isAbsolutePath, joinPath, normalisePath } from "../../../core/paths";
import { trimTrailing } from "../../../core/text/encoding";
import { holdsUnknown } from "../../../core/text/placeholders";
import type { Traced } from "../../../core/text/traced";
import type { Fault, Rule, ToolView } from "../../rule";
import type { Subject } from "../../subject";

type Flaw = Omit<Fault, "effect">;

const PUNCTUATION = ".,:;!?)\"'*";
/** What looks like an import to a reader: after a bracket or a quote, with a space after the `@`, or with spaces in it. */
const NEARLY = /(?<=^|[\s("'*])@ ?((?:[\w./-]{1,100} ){0,3}?[\w./-]{1,200}\.(?:mdx?|txt))(?![\w/-])/g;

/** Such as `@acme/chart.js` and `@/lib/utils.ts`. */
const PACKAGE_OR_ALIAS = /^\w[\w-]*\/[\w-]+\.js$|^\/.*\.[jt]sx?$/;

/** `@name`, `@org/team` and `@scope/package` are mentions. An import starts like a path or ends in an extension. */
function isMeantAsPath({ target }: Import): boolean {
  return (
    /^[\w./~ -]+$/.test(target) &&
    !holdsUnknown(target) &&
    !PACKAGE_OR_ALIAS.test(target) &&
    /^(?:\.{0,2}|~)\/|\.(?:md|mdx|markdown|txt|json|ya?ml|toml)$|\/.*\.[a-z]\w*$/i.test(target)
  );
}

/** Follows the imports of one file as a tool does. */
class ImportWalk {
  readonly flaws: Flaw[] = [];
  private readonly seen = new Set<string>();

  constructor(
    private readonly syntax: ImportSyntax,
    private readonly view: ToolView,
  ) {}

  /** Breadth first, since a page that one way reaches too late may load by a shorter one. */
  from({ path, text }: Subject): this {
    this.seen.add(path);
    const queue: { path: string; text: Traced; hops: number; first?: Traced }[] = [{ path, text, hops: 1 }];
    for (const page of queue) {
      const found = this.syntax.find(page.text.text);
      this.nearMisses(page.path, page.text, found);
      for (const { target, at: offset } of found.filter(isMeantAsPath)) {
        const at = page.text.slice(offset, offset + 1);
        const next = this.follow(page.path, target, at);
        if (next === undefined) continue;
        const inner = isProse(next) ? this.view.traced(next) : undefined;
        if (page.hops > this.syntax.mostHops)
          this.flaws.push({
            at: page.first,
            what: `@${target} (imported by ${page.path}) is more than ${this.syntax.mostHops} imports deep`,
            cure: "Import it directly.",
          });
        else if (inner) queue.push({ path: next, text: inner, hops: page.hops + 1, first: page.first ?? at });
      }
    }
    return this;
  }

  /** The path of a file that is there, and new. */
  private follow(from: string, target: string, at: Traced): string | undefined {
    const { view, flaws, seen } = this;
    const path = normalisePath(joinPath(folderOf(from), target));
    if (target.startsWith("~") || isAbsolutePath(target) || view.isOutside(path))
      flaws.push({
        at,
        what: `@${target} lies outside the repository`,
        cure: "Move the file into the repository, or the import into a file of your own, such as CLAUDE.local.md.",
      });
    else if (view.exists(path)) return seen.has(path) ? undefined : (seen.add(path), path);
    else if (view.isAbsent(path) && !this.exists(from, trimTrailing(target, PUNCTUATION)))
      flaws.push({
        at,
        absent: path,
        what: `@${target} does not exist`,
        cure: "Write the path relative to the importing file, or put it in backticks.",
      });
    return undefined;
  }

  /** A file that is there, and is named in a way that this tool does not take. */
  private nearMisses(from: string, text: Traced, found: readonly Import[]): void {
    if (!text.text.includes("@")) return;
    const taken = new Set(found.flatMap(({ target, at }) => (this.exists(from, target) ? [target, at] : [])));
    for (const { 1: target = "", index } of outsideCodeAndComments(text.text).matchAll(NEARLY)) {
      if (taken.has(index) || taken.has(target) || !this.exists(from, target)) continue;
      this.flaws.push({
        at: text.slice(index, index + 1),
        what: `a space or punctuation breaks the import of ${target}`,
        cure: target.includes(" ")
          ? "Give the file a name without spaces."
          : `Write \`@${target}\` with white space before and after it.`,
      });
    }
  }

  private exists(from: string, target: string): boolean {
    return target !== "" && this.view.exists(normalisePath(joinPath(folderOf(from), target)));
  }
}

function importFaults(syntax: ImportSyntax): Rule["check"] {
  return (subject, view) =>
    new ImportWalk(syntax, view)
      .from(subject)
      .flaws.map((flaw) => ({ ...flaw, effect: "will not load it for everyone" }));
}

const IMPORTS = { severity: "warning", isConfirmed: true, findsPaths: true } as const;

export const IMPORT_RULES: readonly Rule[] = [
  {
    ...IMPORTS,
    id: "claude-md-import",
    tools: ["claude"],
    roles: ["instructions", "rule"],
    about:
      "An `@path` import is missing, outside the repository, more than 4 imports deep, or broken by a space, a bracket or a quote.",
    check: importFaults(CLAUDE_IMPORTS),
  },
  {
    ...IMPORTS,
    id: "gemini-import",
    tools: ["gemini"],
    roles: ["instructions"],
    about: "The same in `GEMINI.md`, with 5 imports. Any punctuation beside the path breaks it.",
    check: importFaults(GEMINI_IMPORTS),
  },
];
