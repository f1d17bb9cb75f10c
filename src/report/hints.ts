import type { Phrase } from "../core/findings/phrase";
import type { Hint } from "../core/report";

export const ABOUT_HINTS =
  "These lines share rare words with what the change removed. Most are chance, so read each and judge:";

export function hintPhrase({ path, line, words }: Hint): Phrase {
  return [{ path, line }, ": ", ...words.flatMap((word, at) => [at > 0 ? ", " : "", { code: word }])];
}
