import { Traced } from "../../core/text/traced";

const LONE_NAME = /(\{\{-?[\t\n\f\r ]*)([a-zA-Z][\w.]*)[\t\n\f\r ]*-?\}\}/g;
const RESERVED = new Set(
  "if else end range with define block template nil true false not and or len index print printf println call eq ne lt le gt ge ingot has".split(
    " ",
  ),
);

/** Ailloy lets a lone name stand for a field: `{{ a.b }}` means `{{ .a.b }}`. It does so on the raw text. */
export function preprocess(blank: Traced): Traced {
  const parts: Traced[] = [];
  let at = 0;
  for (const { 1: opening = "", 2: name = "", index } of blank.text.matchAll(LONE_NAME)) {
    if (RESERVED.has(name.split(".", 1)[0] ?? "") || name.includes("..") || name.endsWith(".")) continue;
    const start = index + opening.length;
    parts.push(
      blank.slice(at, start),
      Traced.derived(".", () => blank.slice(start, start + 1), "layout"),
    );
    at = start;
  }
  return Traced.join([...parts, blank.slice(at)]);
}
