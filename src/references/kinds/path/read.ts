import { composed, extensionOf } from "../../../core/paths";
import { trimTrailing } from "../../../core/text/encoding";
import { holdsUnknown, splitAtPlaceholders, unknownOf } from "../../../core/text/placeholders";
import type { Traced } from "../../../core/text/traced";
import { percentDecoded } from "../../../core/text/url";
import type { Name, Piece } from "../../names/name";
import { unquoted } from "../../names/words";

type PathName = Omit<Name, "kind">;

/** These take their operands as text, make them, or do not need them to exist. */
const NEEDS_NOTHING = /^(?:echo|printf|mkdir|touch|tee|rm|rmdir|gh|curl|wget|export)$/;
const TESTS = /^(?:test|\[\[?)$/;
const MAKES_ALL = /^(?:mkdir|touch|tee)$/;
const MAKES_LAST = /^(?:cp|mv|ln)$/;
const TAKES_OUTPUT =
  /^(?:-o|--out(?:put|dir|file|-dir|put-dir|put-file)?|-m|--message|--exclude|--ignore|-name|-path)$/i;
const GIT_ON_FILES = /^(?:add|diff|log|blame|restore)$/;

const PROJECT_FOLDER =
  /^"?(?:\$\{?\w*(?:PROJECT|SKILL|REPO)_(?:DIR|ROOT)(?::-\.)?\}?|\$\{workspace(?:Folder|Root)\}|\$\(git rev-parse --show-toplevel\)|\$\{?PWD\}?)"?\//;
/** A line, a test's name, a symbol or an anchor. */
const DETAIL = /(?:\/\.{3}|#.*|::.*|:L?\d[\d:,L-]*|(?<=\.\w{1,8}):[\w.]+(?:\(\))?)$/;
const NO_PATH = /^[~-]|^[a-z][\w+.-]*:|[*?<>|\n\\"`]|\{\{|(?:^|\/)\.{3}|^\$|\$[{(]/i;
const LONGEST = 500;

function anchorLength(text: string): number {
  const [before, placeholder = "", rest = ""] = splitAtPlaceholders(text);
  if (before === "" && unknownOf(placeholder)?.kind === "project-dir" && rest.startsWith("/"))
    return placeholder.length + 1;
  return PROJECT_FOLDER.exec(text)?.[0].length ?? 0;
}

/** The path in a stretch of text, if it can be one. */
function pathName(text: Traced, style: Name["style"]): PathName[] {
  if (text.text.length > LONGEST) return [];
  const start = anchorLength(text.text);
  const whole = text.text
    .slice(start)
    .replace(style === "link" ? /[#?].*/ : DETAIL, "")
    .replace(/(?<=.)"$/, "");
  const path = trimTrailing(whole, "/");
  const isRooted =
    path.startsWith("/") &&
    (style === "word" || path.startsWith("//") || (style === "span" && extensionOf(path) === ""));
  if (/^[./]*$/.test(path) || NO_PATH.test(path) || isRooted || holdsUnknown(path)) return [];
  return [
    {
      written: text.slice(start, start + path.length),
      value: composed(style === "link" ? percentDecoded(path) : path),
      style,
      isAnchored: start > 0,
      isPlainWord: start === 0 && style !== "link" && !/[./]/.test(whole),
    },
  ];
}

function pathsReadBy(program: string, args: readonly Traced[]): PathName[] {
  if (NEEDS_NOTHING.test(program) || (program === "git" && !GIT_ON_FILES.test(args[0]?.text ?? ""))) return [];
  return (MAKES_LAST.test(program) ? args.slice(0, -1) : args).flatMap((word, at) => {
    const [option = ""] = /^--?[\w-]+=/.exec(word.text) ?? [];
    if (TAKES_OUTPUT.test(option.slice(0, -1) || (args[at - 1]?.text ?? ""))) return [];
    const names = pathName(unquoted(word.slice(option.length)), "word");
    return program === "cd"
      ? names.map((name) => ({ ...name, isPlainWord: false }))
      : names.filter(({ isPlainWord }) => !isPlainWord);
  });
}

export function pathsIn(piece: Piece): PathName[] {
  if (piece.style !== "command") return pathName(piece.text, piece.style);
  const { program, args } = piece;
  const made = MAKES_ALL.test(program.text) ? args : MAKES_LAST.test(program.text) ? args.slice(-1) : [];
  const excuse = TESTS.test(program.text) ? "example" : undefined;
  return [
    ...(program.text.includes("/") ? pathName(program, "word") : []),
    ...pathsReadBy(program.text, args).map((name): PathName => ({ ...name, excuse })),
    ...made
      .filter(({ text }) => !text.endsWith("/"))
      .flatMap((word) => pathName(word, "word"))
      .map((name): PathName => ({ ...name, excuse: "created" })),
  ];
}
