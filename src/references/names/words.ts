import { trimTrailing } from "../../core/text/encoding";
import type { Traced } from "../../core/text/traced";

/** A word, as the quick tests cut a text without parsing it. */
export const WORD = /[^\s`'"()<>[\]{}*,;:|#?=\\!@，。、；：）]+/g;

/** What those tests will see of a name's end. */
export function lastWord(name: string): string {
  return trimTrailing(name.match(WORD)?.at(-1) ?? "", ".");
}

export function unquoted(word: Traced): Traced {
  return /^(["'])[^"']*\1$/.test(word.text) ? word.slice(1, word.text.length - 1) : word;
}
