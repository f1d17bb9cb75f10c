import pLimit from "p-limit";
import { afterAll, expect, test } from "vitest";
import { describeWith } from "../support/programs";
import { Sandbox } from "../support/sandbox";
import { JUDGES, lint, TOOL_PATHS, trusted } from "./judges";
import { filesOf, MUTATED_KINDS, mutationsOf } from "./mutations";

/** Codex lists only as many skills and agents as fit its budget. */
const BATCH = 60;

describeWith(TOOL_PATHS, "lint against the tools, on mutated fields", () => {
  const total = { cases: 0, dropped: 0, reported: 0, falseErrors: 0 };
  afterAll(() => console.log(`mutations: ${JSON.stringify(total)}`));

  test.each(MUTATED_KINDS)("%s: no false error, and 95% of what is dropped is reported", async (kind) => {
    const { judge, isFatal, seesOnlyFields } = JUDGES[kind];
    const cases = mutationsOf(kind, isFatal && Number(process.env.FUZZ_RUNS ?? 4));
    const size = isFatal ? 1 : kind.startsWith("codex") ? BATCH : cases.length;
    const batches = Array.from({ length: Math.ceil(cases.length / size) }, (_, at) =>
      cases.slice(at * size, (at + 1) * size),
    );
    const judged = async (batch) => {
      const isTaken = await judge(trusted(filesOf(batch)));
      return Promise.all(
        batch.map(async (each) => ({
          about: each.about,
          isTaken: isTaken(each.path, each.name),
          found: await lint(new Sandbox(filesOf([each]))),
        })),
      );
    };
    const limit = pLimit(2);
    const results = await Promise.all(batches.map((batch) => limit(judged, batch)));

    const all = results.flat();
    const dropped = all.filter(({ isTaken }) => !isTaken);
    const missed = dropped.filter(({ found }) => found.every(({ severity }) => severity === "note"));
    // Claude Code's validator does not say which agents load, so it cannot clear one that lacks a field.
    const isFalse = ({ severity, rule }) => severity === "error" && !(seesOnlyFields && /^agent-/.test(rule));
    const falseErrors = all.filter(({ isTaken, found }) => isTaken && found.some(isFalse));
    for (const [key, count] of Object.entries({
      cases: all.length,
      dropped: dropped.length,
      reported: dropped.length - missed.length,
      falseErrors: falseErrors.length,
    }))
      total[key] += count;
    if (missed.length > 0) console.log(`${kind} missed: ${missed.map(({ about }) => about).join("; ")}`);

    expect([all[0].isTaken, dropped.length > 0]).toEqual([true, true]);
    expect(falseErrors.map(({ about }) => about)).toEqual([]);
    expect(missed.length / dropped.length).toBeLessThanOrEqual(0.05);
  });
});
