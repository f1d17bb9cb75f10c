import { decodeUtf16 } from "./encoding";

/** How the comments start that silence a finding. */
export const COMMENT_PREFIX = "agloom-drift-";

const OUR_COMMENT = /<!--\s*agloom-drift-.{0,1000}?-->|(?<=\s)#[ \t]*agloom-drift-.*/g;

/** Adding such a comment to a line does not make it say anything else. */
export function withoutOurComments(text: string): string {
  return text.includes(COMMENT_PREFIX) ? text.replace(OUR_COMMENT, "") : text;
}

export function mayHaveOurComments(bytes: Buffer): boolean {
  return bytes.includes(COMMENT_PREFIX) || decodeUtf16(bytes) !== undefined;
}
