import { composed, extensionOf, nameOf, normalisePath } from "../../../core/paths";
import { TASK_RUNNERS } from "../../../core/tasks/runners";
import { trimTrailing } from "../../../core/text/encoding";
import { holdsUnknown } from "../../../core/text/placeholders";
import type { Traced } from "../../../core/text/traced";
import { percentDecoded } from "../../../core/text/url";
import { isCalledOtherwise, isCalledPath } from "../../context/excuses";
import type { Excuse, Mention, Name } from "../../names/name";
import type { CommandPiece, EntryPiece, Piece, TextPiece } from "../../names/piece";
import { anchorOf, NOWHERE } from "../../names/places";
import { partOf } from "../../names/prose";
import { unquoted } from "../../names/words";

export interface PathName extends Name {
  /** It follows a variable for a folder, so it cannot be the tail of some other path. */
  readonly isAnchored?: boolean | undefined;
  /** Its first folder is the root of a drawn tree, which may be only a label. */
  readonly mayHaveLabel?: boolean | undefined;
  /** A shell would look for it on the `PATH`, if it had no slash. */
  readonly isProgram?: boolean | undefined;
  /** A command goes there. */
  readonly isEntered?: boolean | undefined;
  /** It is a link's label, and this makes it from the address. */
  readonly asLabel?: ((address: string) => string) | undefined;
}

/** These take their operands as text, make them, or do not need them to exist. */
const NEEDS_NOTHING = /^(?:echo|printf|mkdir|touch|tee|rm|rmdir|gh|curl|wget|export)$/;
const TESTS = /^(?:test|\[\[?)$/;
const SEARCHES = /^(?:e?grep|rg|ag)$/;
const MAKES_ALL = /^(?:mkdir|touch|tee)$/;
const MAKES_LAST = /^(?:cp|mv|ln)$/;
const TAKES_OUTPUT =
  /^(?:-o|--out(?:put|dir|file|-dir|put-dir|put-file)?|-m|--message|--exclude|--ignore|-name|-path)$/i;
const GIT_ON_FILES = /^(?:add|diff|log|blame|restore)$/;

/** A line, a test's name, a symbol or an anchor. */
const DETAIL = /(?:\/\.{3}|#.*|::.*|:L?\d[\d:,L-]*|(?<=\.\w{1,8}):[\w.]+(?:\(\))?)$/;
const NO_PATH = /^[~-]|^[a-z][\w+.-]*:|[*?<>|\n\\"`]|\{\{|(?:^|\/)\.{3}|^\$|\$[{(]/i;
/** One that stands between the parts of a path, and escapes nothing. */
const BACKSLASH = /(?<=[\p{L}\p{N}_.-])\\{1,2}(?=[\p{L}\p{N}_.]|$)/gu;
/** A word with a folder and an extension, but not the label of a link to elsewhere. */
const IN_PROSE =
  /(?<=^|[\s(*["'“，：（])(?!@)(?:[\w.@-]{1,100}\/){1,20}[\w.-]{0,100}\w\.[a-z]\w{0,7}(?![\w/<{-]|\*\w|\.\w|\S{0,20}\]\()/gm;
/** Any other name after an `@` is rather a package or an alias. */
const IMPORTED_PAGE = /^@\S+\.md$/;
/** In an entry's remark. "Todo model" and "handles deleted users" say nothing of the entry. */
const NOT_THERE_YET =
  /\b(?:optional|generated|git-?ignored|planned|future|example|if (?:any|needed|present)|(?:todo|removed|deleted)(?! (?!by|at|in|after|when)[a-z]))\b/i;
const LABEL_FORMS: readonly ((address: string) => string)[] = [
  (address) => address,
  (address) => address.replace(/^(?:\.{0,2}\/)+/, ""),
  nameOf,
];
const LONGEST = 500;

/** A link or a tool's variable starts where it does, whatever the words around it say. */
export function hasFixedStart({ name, style }: Mention<PathName>): boolean {
  return style === "link" || style === "import" || name.isAnchored === true;
}

/** The path in a stretch of text, if it can be one. */
function pathName(text: Traced, style: Piece["style"]): PathName[] {
  if (text.text.length > LONGEST) return [];
  const anchor = anchorOf(text.text);
  const start = anchor?.length ?? 0;
  const whole = text.text
    .slice(start)
    .replace(style === "link" ? /[#?].*/ : DETAIL, "")
    .replace(/(?<=.)"$/, "");
  const written = trimTrailing(whole, "/\\");
  const path = written.replace(BACKSLASH, "/");
  const isRooted =
    path.startsWith("/") &&
    (style === "word" || path.startsWith("//") || (style === "span" && extensionOf(path) === ""));
  if (/^[./]*$/.test(path) || NO_PATH.test(path) || isRooted || holdsUnknown(path)) return [];
  return [
    {
      written: text.slice(start, start + written.length),
      value: composed(style === "link" ? percentDecoded(path) : path),
      isAnchored: start > 0,
      isPlainWord: start === 0 && style !== "link" && !/[./\\]/.test(whole),
      ...(anchor?.place && { place: anchor.place }),
    },
  ];
}

function excused(names: readonly PathName[], excuse: Excuse | undefined): PathName[] {
  return names.map((name) => ({ ...name, excuse }));
}

function pathsReadBy(program: string, args: readonly Traced[]): PathName[] {
  if (NEEDS_NOTHING.test(program) || (program === "git" && !GIT_ON_FILES.test(args[0]?.text ?? ""))) return [];
  const patternAt =
    SEARCHES.test(program) && !args.some(({ text }) => /^(?:-f|--files?)$/.test(text))
      ? args.findIndex(({ text }) => !text.startsWith("-"))
      : -1;
  return (MAKES_LAST.test(program) ? args.slice(0, -1) : args).flatMap((word, at) => {
    if (at === patternAt) return [];
    const [option = ""] = /^--?[\w-]+=/.exec(word.text) ?? [];
    if (TAKES_OUTPUT.test(option.slice(0, -1) || (args[at - 1]?.text ?? ""))) return [];
    const names = pathName(unquoted(word.slice(option.length)), "word");
    return program === "cd" || program === "pushd"
      ? names.map((name) => ({ ...name, isPlainWord: false, isEntered: true }))
      : names.filter(({ isPlainWord }) => !isPlainWord);
  });
}

function inCommand({ program, args }: CommandPiece): PathName[] {
  const made = MAKES_ALL.test(program.text) ? args : MAKES_LAST.test(program.text) ? args.slice(-1) : [];
  // The rest of its words are used from the folder of a package that it chooses.
  const { filters = [] } = TASK_RUNNERS.get(program.text) ?? {};
  const chosen = args.findIndex(({ text }) => filters.includes(text.replace(/=.*/, "")));
  const restAt = chosen === -1 ? args.length : chosen + (args[chosen]?.text.includes("=") ? 1 : 2);
  const read = [
    ...pathsReadBy(program.text, args.slice(0, restAt)),
    ...pathsReadBy(program.text, args.slice(restAt)).map((name) => ({ place: NOWHERE, ...name })),
  ];
  const own = /[/\\]/.test(program.text) ? pathName(program, "word") : [];
  return [
    ...own.map((name) => ({ ...name, isProgram: !name.isAnchored })),
    ...excused(read, TESTS.test(program.text) ? "example" : undefined),
    ...excused(
      made.filter(({ text }) => !text.endsWith("/")).flatMap((word) => pathName(word, "word")),
      "created",
    ),
  ];
}

function inTree({ text, parent, remark, hasOneRoot }: EntryPiece): PathName[] {
  if (/[<{*$]|\.{3}|…/.test(parent + text.text)) return [];
  return pathName(text, "span").map((name) => ({
    ...name,
    value: normalisePath(composed(parent) + name.value),
    isPlainWord: false,
    mayHaveLabel: hasOneRoot,
    excuse: NOT_THERE_YET.test(remark) ? "example" : undefined,
  }));
}

/** A link's label counts too, where it only repeats the address. */
function inLabel(address: PathName, label: Traced | undefined): PathName[] {
  // A longer path in a code span is a name of its own, which may start at another folder than the address does.
  if (label?.text === `\`${nameOf(address.written.text)}\`` && extensionOf(address.value) !== "")
    return [{ ...address, written: label.slice(1, label.text.length - 1), asLabel: nameOf }];
  const [, marks = "", text] = /^(\**)([^*:#]+?)\/?(?:[:#].*|\**)$/.exec(label?.text ?? "") ?? [];
  // Without an extension, the last part of a path may be a word of the sentence.
  const forms = LABEL_FORMS.slice(0, extensionOf(address.value) === "" ? 1 : undefined);
  const asLabel = forms.find((form) => form(address.written.text) === text);
  return label && text && asLabel
    ? [{ ...address, written: label.slice(marks.length, marks.length + text.length), asLabel }]
    : [];
}

function inLink({ text, label }: TextPiece): PathName[] {
  return pathName(text, "link").flatMap((name) => [name, ...inLabel(name, label)]);
}

export function pathsIn(piece: Piece): PathName[] {
  switch (piece.style) {
    case "command":
      return inCommand(piece);
    case "output":
      return excused(pathName(piece.text, "word"), "created");
    case "span":
      if (piece.link && inLink(piece.link).some(({ asLabel }) => asLabel)) return [];
      return [piece.text, ...(IMPORTED_PAGE.test(piece.text.text) ? [piece.text.slice(1)] : [])]
        .flatMap((text) => pathName(text, "span"))
        .filter(({ isPlainWord, value }) => !isPlainWord || !/\s/.test(value))
        .filter(({ value }) => extensionOf(value) !== "" || !piece.passage || !isCalledOtherwise(piece.passage))
        .map((name) =>
          name.isPlainWord && piece.passage && isCalledPath(piece.passage) ? { ...name, isPlainWord: false } : name,
        );
    case "link":
      return inLink(piece);
    case "import":
    case "word":
      return pathName(piece.text, piece.style);
    case "entry":
      return inTree(piece);
    case "prose":
      return [...piece.words.matchAll(IN_PROSE)].flatMap(({ 0: word, index }) => {
        const { written, passage } = partOf(piece, index, word.length);
        return pathName(written, "span").map((name) => ({ ...name, passage, isUncertain: true }));
      });
    case "glob":
    case "code":
      return [];
  }
}
