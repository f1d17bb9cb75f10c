import type { SearchedRepository } from "../../repository";
import { isSourceCode } from "./declarations";

const FIRST_LOOK = 100;

/** Those of a few texts that source code has. */
export function textsInCode(repository: SearchedRepository, texts: Iterable<string>): Set<string> {
  const [wanted, found] = [[...new Set(texts)], new Set<string>()];
  const note = (bytes: Buffer): void => {
    for (const text of wanted) if (!found.has(text) && bytes.includes(text)) found.add(text);
  };
  const paths = wanted.length > 0 ? [...repository.files()].filter(isSourceCode) : [];
  // What is there is usually found at once.
  for (const part of [paths.slice(0, FIRST_LOOK), paths.slice(FIRST_LOOK)])
    if (found.size < wanted.length) repository.readFiles(part, note);
  return found;
}
