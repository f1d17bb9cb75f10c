import { formatLocation, locationOf, type Origin } from "../../core/text/origin";
import type { Piece } from "../../core/text/traced";

/** Why an edit has no exact place in the sources. */
export class CannotAdopt extends Error {
  constructor(
    message: string,
    /** The edit has a right place that we may not write to, so no other place is tried. */
    readonly isFinal = false,
  ) {
    super(message);
  }
}

export const IGNORED_SOURCE = "git ignores its source";
export const HOLDS_SECRET = "the edit holds, or stands too close to, a value that may be a secret";

export function editable(origin: Origin | undefined): Origin {
  if (!origin) throw new CannotAdopt("part of the edit is in text that no source line makes");
  if (origin.source.pin)
    throw new CannotAdopt(`the text comes from ${origin.source.path}, which is in another repository`, true);
  return origin;
}

export function refuseReference(piece: Piece): never {
  const origin = editable(piece.origin);
  const definition = piece.via?.find(({ kind }) => kind === "variable");
  const where = definition ? `. Change it at ${formatLocation(locationOf(definition))}` : "";
  throw new CannotAdopt(
    `the edit changes the value of ${origin.source.text.slice(origin.start, origin.end)}${where}`,
    true,
  );
}
