import type { Traced } from "../../../core/text/traced";
import type { Name } from "../../names/name";
import type { Piece } from "../../names/piece";
import { around, boldIn } from "../../names/prose";
import { isSourceCode } from "./declarations";

/** A word with a hump or an inner underscore. Any other may be English. */
const SYMBOL = /\b(?=\w{4,100}\b)(?!\d)\w*?(?:[a-z\d][A-Z]|[A-Z]{2}[a-z]{2}|[A-Za-z\d]_+[A-Za-z\d])\w*/g;
const IN_PATH = {
  before: /[/\\-]$/,
  after: /^(?:[/\\*-]|\.(?:json|ya?ml|toml|mdx?|sql|s?css|html|txt|xml|png|svg)\b)/,
};
const ON_NAMING = /\b(?:camel|pascal|snake|kebab)[_ -]?case\b|\bnaming\b|❌/i;
const DECLARED_HERE = /\b(?:class|struct|def|fn|func|fun|function|const|let|var|val)\s+$/;

export function symbolWordsIn(text: string): string[] {
  return text.match(SYMBOL) ?? [];
}

function symbolsIn(written: Traced): Name[] {
  const { text } = written;
  return [...text.matchAll(SYMBOL)].flatMap(({ 0: value, index }) => {
    const [before, after] = [
      text.slice(Math.max(0, index - 1), index),
      text.slice(index + value.length, index + value.length + 10),
    ];
    const isFile =
      IN_PATH.before.test(before) ||
      IN_PATH.after.test(after) ||
      isSourceCode(`a${/^\.\w+(?![\w(])/.exec(after)?.[0] ?? ""}`);
    return isFile ? [] : [{ written: written.slice(index, index + value.length), value }];
  });
}

/** An example may make up names of its own, and use them in the page's other examples. */
function inFence(code: Traced): Name[] {
  const own = new Set(
    [...code.text.matchAll(SYMBOL)]
      .filter(({ index }) => DECLARED_HERE.test(code.text.slice(Math.max(0, index - 12), index)))
      .map(([word]) => word),
  );
  return symbolsIn(code).map((name) => (own.has(name.value) ? { ...name, excuse: "created" } : name));
}

export function symbolsInPiece(piece: Piece): Name[] {
  const isClaim = ({ passage }: Pick<Name, "passage">): boolean =>
    !passage || !around(passage).some((text) => ON_NAMING.test(text));
  if (piece.style === "code") return inFence(piece.text);
  if (piece.style === "span") return symbolsIn(piece.text).filter(() => isClaim(piece));
  if (piece.style !== "prose") return [];
  return boldIn(piece)
    .flatMap(({ written, passage }) =>
      /\s/.test(written.text) ? [] : symbolsIn(written).map((name) => ({ ...name, passage })),
    )
    .filter(isClaim);
}
