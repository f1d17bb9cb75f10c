import { trimTrailing } from "../core/text/encoding";
import { outsideCode, outsideCodeAndComments } from "./prose";

/** An `@path` in a page, with the offset of its `@`. Many are only mentions, such as `@org/team`. */
export interface Import {
  readonly target: string;
  readonly at: number;
}

/** How one tool finds imports. */
export interface ImportSyntax {
  readonly mostHops: number;
  find(markdown: string): Import[];
}

const CLAUDE_WORD = /(?<=(?:^|\s)[*_[]{0,3})@((?:[^\s\\\]*]|\\ ){1,500})/g;
const INDENTED_CODE = /(?<=^|\n[ \t]*\r?\n)(?: {4}|\t)(?![ \t]*(?:[-*+]|\d+[.)])\s).*/g;

/** Claude Code drops the punctuation after a path, but sees no import after a bracket or a quote. */
export const CLAUDE_IMPORTS: ImportSyntax = {
  mostHops: 4,
  find(markdown) {
    if (!markdown.includes("@")) return [];
    const prose = outsideCodeAndComments(markdown.replace(INDENTED_CODE, (line) => " ".repeat(line.length)));
    return Array.from(prose.matchAll(CLAUDE_WORD), ({ 1: word = "", index }) => ({
      target: trimTrailing(word.replace(/#.*/, ""), ".,:;!?)_").replaceAll("\\ ", " "),
      at: index,
    }));
  },
};

/** Gemini CLI takes all up to the next white space for the path. */
export const GEMINI_IMPORTS: ImportSyntax = {
  mostHops: 5,
  find: (markdown) =>
    markdown.includes("@")
      ? Array.from(outsideCode(markdown).matchAll(/(?<=^|\s)@([./a-z]\S{0,499})/gi), ({ 1: target = "", index }) => ({
          target,
          at: index,
        }))
      : [],
};
