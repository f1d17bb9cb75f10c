import fc from "fast-check";
import { expect, test } from "vitest";
import { WordSet } from "../../src/references/names/word-set";

test.each([1, 4, 5])("words of %i letters or more are found just where a plain split finds them", (minLength) => {
  const word = fc.string({ unit: fc.constantFrom("a", "B", "_"), minLength, maxLength: minLength + 2 });
  const text = fc.array(fc.oneof(word, fc.constantFrom(" ", ".", "é", "a")), { maxLength: 8 });
  fc.assert(
    fc.property(fc.array(word), text, (others, parts) => {
      const words = [...others, ...parts.filter((part) => /^\w+$/.test(part) && part.length >= minLength)];
      const expected = parts
        .join("")
        .split(/\W/)
        .filter((each) => words.includes(each));
      expect(new WordSet(words).in(Buffer.from(parts.join("")))).toEqual(new Set(expected));
    }),
    { seed: 1, numRuns: 1000 },
  );
});
