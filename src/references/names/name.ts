import { composed, extensionOf } from "../../core/paths";
import type { ReferenceKind } from "../../core/report";
import { trimTrailing } from "../../core/text/encoding";
import { holdsUnknown, splitAtPlaceholders, unknownOf } from "../../core/text/placeholders";
import type { Traced } from "../../core/text/traced";
import { percentDecoded } from "../../core/text/url";

/** Something that an agent file names: a path, a package script or a target. */
export interface Name {
  readonly kind: ReferenceKind;
  /** As it is written, without a trailing slash, line number or anchor. */
  readonly written: Traced;
  /** The same without a link's escapes. */
  readonly value: string;
  readonly style: "span" | "link" | "import" | "word";
  /** It follows a variable for the project's folder, so it cannot be the tail of some other path. */
  readonly isAnchored?: boolean | undefined;
  /** A plain word, which may just as well be an identifier. */
  readonly isPlainWord?: boolean | undefined;
  /** A package manager would run a dependency's program of this name, if there is no such script. */
  readonly mayBeProgram?: boolean | undefined;
  /** Set if it is run without `run`: whether a script of another name would need that. */
  readonly needsRun?: ((script: string) => boolean) | undefined;
  /** The folder that an earlier `cd` went to. */
  readonly folder?: string | undefined;
  /** Why the text does not claim that it exists. */
  readonly excuse?: Excuse | undefined;
}

export type Excuse = "created" | "example";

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
export function pathName(text: Traced, style: Name["style"]): Name[] {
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
      kind: "path",
      written: text.slice(start, start + path.length),
      value: composed(style === "link" ? percentDecoded(path) : path),
      style,
      isAnchored: start > 0,
      isPlainWord: start === 0 && style !== "link" && !/[./]/.test(whole),
    },
  ];
}
