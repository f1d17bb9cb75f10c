import type { Traced } from "../../../core/text/traced";
import type { Name } from "../../names/name";
import type { Passage, Piece } from "../../names/piece";
import { around, boldIn, partOf } from "../../names/prose";
import type { Noun } from "./defined";

export interface DefinitionName extends Name {
  /** What its sentence or its spelling says that it is. A slash calls a skill or a command. */
  readonly called: readonly Noun[];
  readonly isCalledInWords: boolean;
}

const NAME = String.raw`[a-z][a-z\d]*(?:[-_.:][a-z\d]+)*`;
const MARKED = new RegExp(String.raw`^(?:([/$])|@(?:agent-)?)?(${NAME})(?:$|(?<=\/.*) )`, "i");
const ON_NAMING = /[✅❌]|\bnaming\b/i;
const OTHER_NOUNS =
  "branch|label|tag|job|folder|directory|file|package|crate|module|flag|option|script|target|hook|plugin|channel|environment|repo(?:sitory)?";
const CALLED_OTHERWISE = {
  before: new RegExp(String.raw`\b(?:${OTHER_NOUNS}) \**$`, "i"),
  after: new RegExp(String.raw`^\** (?:${OTHER_NOUNS})\b`, "i"),
};
const CALLED_ROUTE = {
  before: /\b(?:GET|POST|PUT|PATCH|DELETE|[Rr]oute|[Ee]ndpoint|URL) \**$/,
  after: /^\** (?:route|endpoint)\b/i,
};
const FROM_ELSEWHERE =
  /\b(?:the|an?|your)\s+(?:[\w-]+\/)?(?:installed|global|user-level|personal|external|third-party|built-in)(?:\/[\w-]+)?(?: |\n *)[*/]*$/i;
const TOOL_OF_SERVER = /^mcp__([a-z][\w-]*?)(?:__|$)/i;
const NOUNS = String.raw`(skill|(?:sub-?)?agent|slash command|MCP(?: server)?)`;
const CALLED_AFTER = new RegExp(String.raw`^[*\s]{1,4}(?:${NOUNS})\b(?!s\b)`, "i");
const CALLED_BEFORE = new RegExp(String.raw`\b${NOUNS}(?:_type)?[:\s(*="']{1,5}$`, "i");
const IN_PROSE = new RegExp(
  String.raw`(?<![\w/.:$<-])(?:(?<=^|[\s(*])\/(${NAME})(?![\w/.-]*[\w/])|(${NAME})(?= ${NOUNS}\b))|(?<=\bMCP \()(${NAME})(?=\))`,
  "gim",
);
/** As a plugin's part is named. */
const WITH_COLON = new RegExp(
  String.raw`(?<![\w/.:$<@-])[a-z][a-z\d-]*:${NAME}(?![\w/.:-]*[\w/]| ${NOUNS}\b|\*\*)`,
  "gi",
);

function calledIn(passage: Passage): Noun[] {
  const [before, after] = around(passage);
  const noun = (CALLED_AFTER.exec(after) ?? CALLED_BEFORE.exec(before))?.slice(1).find(Boolean)?.toLowerCase() ?? "";
  if (noun === "skill" || noun === "slash command") return ["skill", "command"];
  return noun.endsWith("agent") ? ["agent"] : noun.startsWith("mcp") ? ["server"] : [];
}

/** Whether the words beside a passage call it so. */
function isCalled(words: typeof CALLED_OTHERWISE, passage: Passage | undefined): boolean {
  const [before, after] = passage ? around(passage) : ["", ""];
  return words.before.test(before) || words.after.test(after);
}

/** A code span, or words in bold. */
function inMarked(text: Traced, passage: Passage | undefined): DefinitionName[] {
  const [, server] = TOOL_OF_SERVER.exec(text.text) ?? [];
  if (server)
    return [{ written: text.slice(5, 5 + server.length), value: server, called: ["server"], isCalledInWords: true }];
  const [all = "", sigil, value] = MARKED.exec(text.text) ?? [];
  if (value === undefined || (sigil === "/" && isCalled(CALLED_ROUTE, passage))) return [];
  const said = passage ? calledIn(passage) : [];
  const called: Noun[] = sigil ? ["skill", "command"] : said;
  if (
    called.length === 0 &&
    passage &&
    (around(passage).some((text) => ON_NAMING.test(text)) || isCalled(CALLED_OTHERWISE, passage))
  )
    return [];
  const start = all.trimEnd().length - value.length;
  const isPlainWord = !/[-_:]/.test(value);
  return isPlainWord && called.length === 0
    ? []
    : [
        {
          written: text.slice(start, start + value.length),
          value,
          called,
          isCalledInWords: said.length > 0,
          isPlainWord,
        },
      ];
}

function spelledIn(piece: Piece): DefinitionName[] {
  if (piece.style === "span") return inMarked(piece.text, piece.passage);
  if (piece.style !== "prose") return [];
  const withColon = Array.from(piece.words.matchAll(WITH_COLON), ({ 0: all, index }) =>
    partOf(piece, index, all.length),
  );
  const marked = [...boldIn(piece), ...withColon].flatMap(({ written, passage }) =>
    inMarked(written, passage).map((name) => ({ ...name, passage })),
  );
  const plain = [...piece.words.matchAll(IN_PROSE)].flatMap(({ 0: all, 1: command, index }): DefinitionName[] => {
    const value = command ?? all;
    const part = partOf(piece, index + all.length - value.length, value.length);
    if (command && isCalled(CALLED_ROUTE, { ...part.passage, start: index })) return [];
    const called: Noun[] = command ? ["skill", "command"] : calledIn(part.passage);
    const isPlainWord = !/[-_:]/.test(value);
    // "The review skill" may be any skill that reviews. A server goes by its product's name.
    return isPlainWord && !command && !called.includes("server")
      ? []
      : [{ ...part, value, called, isCalledInWords: !command, isPlainWord }];
  });
  return [...marked, ...plain];
}

export function definitionsIn(piece: Piece): DefinitionName[] {
  return spelledIn(piece).map((name) => {
    const { page = "", start = 0 } = name.passage ?? piece.passage ?? {};
    return FROM_ELSEWHERE.test(page.slice(Math.max(0, start - 50), start)) ? { ...name, excuse: "installed" } : name;
  });
}
