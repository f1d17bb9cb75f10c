import { findFrontmatter } from "../../core/formats/frontmatter";
import { libraries } from "../../core/libraries";
import { composed } from "../../core/paths";
import { decodeUtf16 } from "../../core/text/encoding";

export interface Heading {
  readonly anchor: string;
  readonly line: number;
  /** The first lines below it. */
  readonly start: string;
}

export interface Headings {
  readonly all: readonly Heading[];
  /** Whether a link to this part leads somewhere, on any forge or site. */
  has(part: string): boolean;
  /** One spelling of each such part. */
  readonly parts: ReadonlySet<string>;
}

const HTML_HEADING = /<h[1-6]\b[^>]{0,200}>([^]{0,500}?)<\/h[1-6]>/gi;
const OWN_ID = /(?<=<[a-z][^<>]{0,500})\b(?:id|name)=["']?([^\s"'>]+)|\{\s*#([^\s}]+)/g;
/** Parsing takes time that grows faster than the text. */
const LONGEST_PAGE = 500_000;
const LONGEST_LINE = 300;

/** Forges and site builders differ in what they make of punctuation. */
function loosely(anchor: string): string {
  return composed(anchor)
    .toLowerCase()
    .replace(/^user-content-|[^\p{L}\p{N}]/gu, "");
}

function slugOf(heading: string): string {
  return heading
    .replace(/\]\([^)]*\)|<\/?[a-z][^>]*>(?![^`]*`(?:[^`]*`[^`]*`)*[^`]*$)|&\w+;|\{\s*#.*/g, "")
    .replace(/^\s*#+|\s#+\s*$|\n[\s=-]*$/g, "")
    .replace(/(?<=^|\s)(__?)([^_`]+)\1(?!\w)/g, "$2")
    .trim()
    .toLowerCase()
    .replace(/[^\p{L}\p{N}\p{M}_ -]/gu, "")
    .replaceAll(" ", "-");
}

/** The anchors that GitHub gives a page. Nothing if it is too long to tell. */
export function headingsIn(bytes: Buffer): Headings | undefined {
  if (bytes.length > LONGEST_PAGE) return undefined;
  const whole = (decodeUtf16(bytes) ?? bytes.toString()).replace(/^\ufeff/, "").replace(/\r\n?/g, "\n");
  const head = findFrontmatter(whole);
  const skipped = head && head.closing[1] > head.closing[0] ? whole.slice(0, head.bodyStart) : "";
  const text =
    skipped.replace(/.+/g, "") + whole.slice(skipped.length).replace(new RegExp(`^(.{${LONGEST_LINE}}).+`, "gm"), "$1");
  const found: (Omit<Heading, "start"> & { from: number; to: number })[] = [];
  const counts = new Map<string, number>();
  let [line, counted] = [1, 0];
  const enter = ({ name, from, to }: { name: string; from: number; to: number }): boolean => {
    if (!/^(?:ATX|Setext)Heading/.test(name)) return true;
    const slug = slugOf(text.slice(from, Math.min(to, from + LONGEST_LINE)));
    const count = counts.get(slug) ?? 0;
    counts.set(slug, count + 1);
    [line, counted] = [line + text.slice(counted, from).split("\n").length - 1, from];
    found.push({ anchor: count === 0 ? slug : `${slug}-${count}`, line, from, to });
    return false;
  };
  // Only the blocks matter.
  libraries
    .markdown()
    .parser.configure({ remove: ["Emphasis", "Link", "Image", "InlineCode", "HTMLTag"] })
    .parse(text)
    .iterate({ enter });
  const all = found.map(({ anchor, line: own, to }, at): Heading => {
    const lines = text.slice(to, Math.min(found[at + 1]?.from ?? Infinity, to + 3 * LONGEST_LINE)).match(/\S.*/g);
    return { anchor, line: own, start: lines?.slice(0, 3).join("\n") ?? found[at + 1]?.anchor ?? "" };
  });
  const known = new Set(
    [
      ...all.map(({ anchor }) => anchor),
      ...Array.from(whole.matchAll(HTML_HEADING), ([, title = ""]) => title.replace(/<[^>]*>/g, "")),
      ...Array.from(whole.matchAll(OWN_ID), ([, a, b]) => a ?? b ?? ""),
    ].map(loosely),
  );
  return { all, parts: known, has: (part) => known.has(loosely(part)) };
}
