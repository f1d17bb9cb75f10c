import { type Diagnostic, error, Problem } from "../../../core/diagnostic";
import { MOST_ERRORS } from "../../../core/limits";
import { type Influence, Traced } from "../../../core/text/traced";

interface Tag {
  readonly id: string;
  readonly closes: boolean;
  readonly start: number;
  /** Past the tag's line feed, if it has one. */
  readonly end: number;
}

export interface Section {
  readonly opening: Tag;
  readonly closing: Tag;
}

const TAG = /^\s*<!--\s*(\/?)agent:\s*(\S+)\s*-->\s*$/;
const ID = /^[a-z][a-z0-9-]*$/;

function tagsIn(text: string): Tag[] {
  const tags: Tag[] = [];
  for (let at = text.indexOf("agent:"); at !== -1;) {
    const start = text.lastIndexOf("\n", at) + 1;
    const end = text.indexOf("\n", at) + 1 || text.length;
    const match = TAG.exec(text.slice(start, end));
    if (match) tags.push({ id: match[2] ?? "", closes: match[1] === "/", start, end });
    at = text.indexOf("agent:", end);
  }
  return tags;
}

/** The agent sections of a body. With `allowed`, a section for any other id is an error. */
export function findSections(body: Traced, allowed?: readonly string[]): Section[] {
  const sections: Section[] = [];
  const open: Tag[] = [];
  const errors: Diagnostic[] = [];
  const reject = (tag: Tag, message: string, remedy: string): void => {
    if (errors.length < MOST_ERRORS)
      errors.push(error("section", body.slice(tag.start, tag.end).origin, message, remedy));
  };
  for (const tag of tagsIn(body.text)) {
    const current = tag.closes ? open.pop() : open.at(-1);
    if (!ID.test(tag.id)) {
      reject(
        tag,
        `invalid agent id "${tag.id}"`,
        "Use a lower-case letter, then lower-case letters, digits or hyphens.",
      );
    } else if (!tag.closes && allowed && !allowed.includes(tag.id)) {
      const remedy = `Use one of ${allowed.join(", ")}. Tools that read AGENTS.md share the id agentsmd.`;
      reject(tag, `agent section "${tag.id}" is not allowed in instructions`, remedy);
    }
    if (!tag.closes) {
      if (current)
        reject(tag, `agent section "${tag.id}" opens inside section "${current.id}"`, `Close "${current.id}" first.`);
      open.push(tag);
    } else if (!current)
      reject(tag, `agent section "${tag.id}" is closed, but was not opened`, "Open it, or remove this line.");
    else if (current.id !== tag.id) {
      reject(tag, `agent section "${current.id}" is closed as "${tag.id}"`, `Write <!-- /agent:${current.id} -->.`);
    } else sections.push({ opening: current, closing: tag });
  }
  for (const tag of open)
    reject(tag, `agent section "${tag.id}" is never closed`, `Add a line <!-- /agent:${tag.id} -->.`);
  if (errors.length > 0) throw new Problem(errors);
  return sections;
}

/** The body without its tags, and without the sections of other adapters. */
export function filterSections(body: Traced, sections: readonly Section[], adapterId: string): Traced {
  const parts: Traced[] = [];
  let at = 0;
  for (const { opening, closing } of sections) {
    parts.push(body.slice(at, opening.start));
    const tags = (): Influence[] =>
      [opening, closing].flatMap(({ start, end }) => {
        const origin = body.slice(start, end).origin;
        return origin ? [{ ...origin, kind: "structure", note: `the agent:${adapterId} section` } as const] : [];
      });
    if (opening.id === adapterId) parts.push(body.slice(opening.end, closing.start).influencedBy(tags));
    at = closing.end;
  }
  const kept = Traced.join([...parts, body.slice(at)]);
  // Lines are joined with LF, so when the last line is a tag the one before it loses its own.
  const endsInTag = sections.length > 0 && at === body.text.length && !body.text.endsWith("\n");
  return endsInTag ? kept.slice(0, Math.max(0, kept.text.length - 1)) : kept;
}
