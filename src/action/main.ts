import { diagnosticsOf } from "../core/diagnostic";
import { reportOfProblems } from "../core/report";
import { withOwnUnknowns } from "../core/text/placeholders";
import { basicAuthorization } from "../git/remote/credentials";
import { annotate } from "./annotations";
import { nothingDone } from "./bot/result";
import { tokens } from "./inputs";
import { setUpJob } from "./job";
import { publish } from "./results";
import { run } from "./run";
import type { Runner } from "./runner";

/** One run of the action. Gives its exit code. */
export function main(runner: Runner): Promise<number> {
  const { toolkit } = runner;
  for (const token of tokens(runner))
    for (const secret of [token, basicAuthorization(token)]) toolkit.setSecret(secret);
  return withOwnUnknowns(async () => {
    try {
      return (await run(await setUpJob(runner))) ? 0 : 1;
    } catch (thrown) {
      const report = reportOfProblems(diagnosticsOf(thrown));
      annotate(toolkit, report);
      await publish(runner, report, [], {}, nothingDone());
      return 1;
    }
  });
}
