import type { Name } from "../../names/name";
import type { Piece } from "../../names/piece";
import { around, partOf } from "../../names/prose";
import { isLanguage, productKey } from "../packages/manifests";

export interface VersionName extends Name {
  readonly isMinimum: boolean;
  /** Other versions follow it. */
  readonly isListed: boolean;
  /** What it may be the version of, the likeliest first. */
  readonly products: readonly { readonly key: string; readonly written: string }[];
}

const NUMBER = /(?<=[\s(*`@^~=≥>|]v?)\d{1,4}(?:\.\d{1,4}){0,2}(?![\w%]|[.,:/-]\d)/gi;
const WORD = String.raw`[@.]?[a-z][\w#/.-]{0,60}(?<![./-])`;
const PRODUCT = new RegExp(
  String.raw`(?<![\w/.@-])(${WORD})(?: (?:SDK|CSS|JS|version|framework|runtime|toolchain)| \(\w+\))?(?: *[*\x60:(|–—@^~>=≥-]){0,6} *(?<!\w)v?$`,
  "i",
);
/** A remark on what a version brought, or on another that is not used. */
const REMARK = {
  before:
    /\b(?:since|from|before|after|until|than|not|no|prior to|as of|against|unlike|vs|(?:new|added|introduced|removed|deprecated|available|changed|fixed) (?:in|with)|pre|drop(?:s|ped)?(?: support for)?|migrat\w+(?: \w+)?|upgrad\w+(?: \w+)?)\b[\s*`(-]*$/i,
  after:
    /^(?:\.x)?\+?[*`]*(?: (?:[\w-]+ )?(?:features?|improvements|introduce[sd]|adds|added|changed|removed|deprecate[sd]|brings|migration|broken|unsupported|idioms|release notes|changelog|EOL|end.of.life|deprecated|no longer|not supported)\b| ?(?:→|->|to) ?v?\d)/i,
};
const LISTED = /^(?:\.x)?\+?[*`]* ?(?:[,/–-]|or|and|through) ?[*`]*v?\d/;
/** The number is that of a server or a standard, and not of the library for it. */
const NO_LIBRARY =
  /^(?:redis|postgres(?:ql)?|mysql|mariadb|mongodb|sqlite3?|elasticsearch|kafka|docker|kubernetes|clickhouse|neo4j|uuid|oauth2?|openapi|http|tls|yaml|toml)$/;
const MEASURE = /^[ -]?(?:spaces?|tabs?|char(?:acter)?s?|col(?:umn)?s?|lines|px|ms|seconds|minutes|workers|threads)\b/i;
const OR_LATER = /^(?:\.x)?(?:\+|[*`]* (?:or|and) (?:later|newer|higher|above|up))/;

/** Each number that follows what may be a product's name. */
export function* versionsIn(
  text: string,
): Generator<{ index: number; number: string; start: number; products: VersionName["products"] }> {
  for (const { 0: number, index } of text.matchAll(NUMBER)) {
    const before = text.slice(Math.max(0, index - 100), index);
    const line = before.slice(before.lastIndexOf("\n") + 1);
    const [all = "", last] = (/[a-z]/i.test(line) && PRODUCT.exec(line)) || [];
    if (last === undefined) continue;
    const lead = /([A-Za-z][\w.]*) $/.exec(line.slice(0, -all.length))?.[1];
    const products = [...(lead ? [`${lead} ${last}`] : []), last].map((written) => ({
      key: productKey(written),
      written,
    }));
    // "The next 3 steps."
    const isEnglish = /^[a-z]+ $/.test(all) && !number.includes(".");
    if (!isEnglish) yield { index, number, start: index - all.length, products };
  }
}

export function versionsInPiece(piece: Piece): VersionName[] {
  if (piece.style !== "prose") return [];
  return [...versionsIn(piece.withSpans)].flatMap(({ index, number, start, products }) => {
    const [before, after] = around({ page: piece.withSpans, start, end: index + number.length });
    const isMinimum = OR_LATER.test(after) || /[>≥]/.test(piece.withSpans.slice(start, index));
    // In brackets of its own, it says since when something is so.
    const isAside =
      /^\+?\)/.test(after) &&
      (before.endsWith("(") || (isMinimum && piece.withSpans.slice(start, index).includes("(")));
    const isSince = isMinimum && /\bin $/.test(before);
    // A library's "3.5+" stays true, and the repository's language has a least version.
    const own = products.filter(({ key }) => (!isMinimum || isLanguage(key)) && !NO_LIBRARY.test(key));
    if (MEASURE.test(after)) return [];
    if (isAside || isSince || own.length === 0 || REMARK.before.test(before) || REMARK.after.test(after)) return [];
    const passage = { page: piece.page, start, end: index + number.length };
    return [
      {
        ...partOf(piece, index, number.length),
        passage,
        value: `${own.at(-1)?.key} ${number}`,
        products: own,
        isMinimum,
        isListed: LISTED.test(after),
      },
    ];
  });
}
