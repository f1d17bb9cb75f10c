import { error, getInput, notice, setOutput, setSecret, warning } from "@actions/core";
import { main } from "./main";

// Should the run end without an answer, the job must not pass.
process.exitCode = 1;
void main({
  cwd: process.cwd(),
  env: process.env,
  stdout: process.stdout,
  program: process.argv[1],
  // As GitHub asks, to stay under its secondary rate limits.
  writeGapMs: 1000,
  toolkit: { getInput, setSecret, setOutput, error, warning, notice },
}).then((code) => (process.exitCode = code));
