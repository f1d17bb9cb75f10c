import { setSecret } from "@actions/core";
import { diagnosticsOf } from "../core/diagnostic";
import { reportOfProblems } from "../core/report";
import { basicAuthorization } from "../git/credentials";
import { annotate } from "./annotations";
import { nothingDone } from "./bot/outcome";
import { tokens } from "./inputs";
import { setUpJob } from "./job";
import { publish } from "./results";
import { run } from "./run";

async function main(): Promise<void> {
  process.exitCode = 1;
  for (const token of tokens()) [token, basicAuthorization(token)].forEach(setSecret);
  try {
    if (await run(setUpJob())) process.exitCode = 0;
  } catch (thrown) {
    const report = reportOfProblems(diagnosticsOf(thrown));
    annotate(report, { isFailing: () => true, repaired: new Set(), urgent: new Set(report.diagnostics) });
    publish(report, [], {}, nothingDone());
  }
}

void main();
