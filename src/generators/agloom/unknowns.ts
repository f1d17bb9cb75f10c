import { Problem, warning } from "../../core/diagnostic";
import { get, isContainer } from "../../core/formats/data";
import type { Format } from "../../core/formats/locate";
import { tryParse } from "../../core/formats/parse";
import { holdsUnknown, unknownsIn } from "../../core/text/placeholders";

function keyWithUnknown(data: unknown): string | undefined {
  if (!isContainer(data)) return undefined;
  const keys = Object.keys(data);
  return (
    keys.find(holdsUnknown) ??
    keys.reduce<string | undefined>((found, key) => found ?? keyWithUnknown(get(data, key)), undefined)
  );
}

/** Gives up on `output` if an unknown decides the shape of the data in `text`, and not just a value. */
export function requireKnownShape(text: string, format: Format, output: string): void {
  if (!holdsUnknown(text)) return;
  const parsed = tryParse(text, format, output);
  const culprit = parsed ? keyWithUnknown(parsed.data) : text;
  if (culprit === undefined) return;
  const unknowns = unknownsIn(culprit);
  const references = unknowns.map(({ reference }) => reference).join(", ");
  const message = `not compared, because ${parsed ? "a key holds" : "it does not parse without"} ${references}`;
  const names = unknowns.flatMap((unknown) => unknown.names).join(", ") || "the variable";
  const remedy = `If it is no secret, list ${names} in allow-env; otherwise use it only inside a quoted value.`;
  throw new Problem(warning("not-compared", { path: output }, message, remedy));
}
