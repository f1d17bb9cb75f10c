import { trimTrailing } from "../../../core/text/encoding";
import { holdsUnknown } from "../../../core/text/placeholders";
import { Traced } from "../../../core/text/traced";
import type { Name } from "../../names/name";
import { ruleGlobs } from "../../names/rule-globs";

const PLACEHOLDER = /<[\w -]+>|\{[\w-]+\}/g;
const IN_SPAN = /^(?=.*[*<{])(?!.*\/\/)(?:[\w.@*,{}[\]()/-]|<[\w -]+>)+$/;
/** In a sentence, a glob with no folder or stem of its own describes a convention. */
const IS_PARTICULAR = /(?:^|\/)[\w.@-]*\w[\w.@-]*\/|^[a-z][\w-]{2,}[^/]*\.[a-z]+$/i;
/** Files come and go in such a folder, and the glob waits for the next. */
const QUEUE =
  /(?:^|\/)(?:\.changes(?:et)?|changelog\.d|changes|news|newsfragments|unreleased|plans?|specs?|tasks|todos?|patches|te?mp)\/[^/]*[*<{]/;
/** Matching takes time that grows with a power of the number of stars. */
const TOO_WILD = /(?:\*[^*/]+){3}\*|(?:\*\*.*){4}|(?:\{.*){6}/;
const LONGEST = 200;

export function globName(text: Traced, isRule: boolean): Name[] {
  const written = text.slice(0, trimTrailing(text.text, "/").length);
  const value = written.text.replace(PLACEHOLDER, "*").replace(/^\.?\//, "");
  const isGlob =
    isRule ||
    (IN_SPAN.test(written.text) &&
      /[*,]/.test(value) &&
      IS_PARTICULAR.test(value) &&
      !QUEUE.test(written.text) &&
      !written.text.startsWith("/"));
  const isUsable = value !== "" && value.length <= LONGEST && !TOO_WILD.test(value) && !holdsUnknown(value);
  return isGlob && isUsable ? [{ written, value, isUncertain: !isRule }] : [];
}

/** What may be the globs of a text, found without parsing it. */
export function likelyGlobs(text: string): Name[] {
  const head = Traced.plain(/^\W?---[^]{0,5000}?[\r\n]---/.exec(text)?.[0].replace(/\r\n?/g, "\n") ?? "");
  const spans = text.match(/(?<=`)[^`\s]{0,200}[*<{][^`\n]{0,200}(?=`)/g) ?? [];
  return [
    ...["paths", "globs", "applyTo", "fileMatchPattern"]
      .flatMap((key) => ruleGlobs(head, key))
      .flatMap((glob) => globName(glob, true)),
    ...spans.flatMap((span) => globName(Traced.plain(span), false)),
  ];
}
