import type { Finding } from "../../core/findings/finding";
import { type Phrase, plainText } from "../../core/findings/phrase";
import { lineAdvice, lossOf, REFERENCE_RULE, type StaleReference } from "../../core/findings/reference";

const ABOUT = {
  summary: "An agent file names something that the repository had, and has no longer.",
  page: "references",
  heading: "Agent files name something that is gone",
};

/** After the words on the loss, which may have given both names already. */
function adviceOn(reference: StaleReference): Phrase {
  const { text, replacement, gone, resolution } = reference;
  if (resolution || text !== gone.name || replacement !== gone.successor) return lineAdvice(reference);
  return [replacement === undefined ? "Update or delete this line." : "Write the new name on this line."];
}

/** All of a finding that follows from its reference. */
export function wordsOn(reference: StaleReference): Omit<Finding, "severity"> {
  const { path, line, kind, text, gone, resolution } = reference;
  return {
    rule: REFERENCE_RULE,
    about: ABOUT,
    path,
    line,
    related: [gone.file],
    message: plainText(lossOf(reference)),
    remedy: plainText(adviceOn(reference)),
    key: JSON.stringify([path, kind, text]),
    silencedAs: [REFERENCE_RULE, kind],
    obeysFailOn: true,
    resolution,
    reference,
  };
}
