import { fail, messageOf } from "../../../core/diagnostic";
import { type DataMap, get, isContainer, isList, placeOfEntry, put } from "../../../core/formats/data";
import { serialise } from "../../../core/formats/serialise";
import type { Place } from "../../../core/text/origin";
import type { Traced } from "../../../core/text/traced";
import { splitAgain } from "./document";

function placeOfNullItem(value: unknown): Place {
  if (!isContainer(value)) return undefined;
  if (isList(value) && value.includes(null)) return placeOfEntry(value, value.indexOf(null));
  return Object.keys(value).reduce<Place>((found, key) => found ?? placeOfNullItem(get(value, key)), undefined);
}

export function tomlOf(data: DataMap, subject: string, at: () => Place): Traced {
  try {
    return serialise(data, "toml");
  } catch (thrown) {
    const message = `${subject} cannot be written as TOML: ${messageOf(thrown)}`;
    return fail("toml", placeOfNullItem(data) ?? at(), message, "Remove the value that TOML cannot hold.");
  }
}

/** The frontmatter as TOML, with the body as one string under `key`. */
export function markdownToToml(markdown: Traced, key: string): Traced {
  const { data, body } = splitAgain(markdown);
  const trimmed = body.trim();
  if (trimmed.text !== "") put(data, key, trimmed.text, () => ({ key: trimmed.slice(0, 1), value: trimmed }));
  return tomlOf(data, "the frontmatter", () => markdown.origin);
}
