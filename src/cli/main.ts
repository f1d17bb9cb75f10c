import { inspect } from "node:util";
import { diagnosticsOf } from "../core/diagnostic";
import type { Invocation } from "../core/invocation";
import { withOwnUnknowns } from "../core/text/placeholders";
import { VERSION } from "../core/version";
import { parseArguments } from "./arguments";
import { runCheck } from "./check";
import { type CommandName, EXIT } from "./commands";
import { runExplain } from "./explain";
import { runFiles } from "./files";
import { help } from "./help";
import { answerToFailure, runHook } from "./hook";
import { runInit } from "./init";
import { runLint } from "./lint";
import { runRender } from "./render";
import { runAdopt } from "./repair/adopt";
import { runFix } from "./repair/fix";
import type { Session } from "./session";
import { Terminal } from "./terminal";

const RUNNERS: Readonly<Record<CommandName, (session: Session) => Promise<number>>> = {
  check: runCheck,
  fix: runFix,
  adopt: runAdopt,
  render: runRender,
  explain: runExplain,
  lint: runLint,
  files: runFiles,
  hook: runHook,
  init: runInit,
};

/** One call of the command. Gives its exit code. */
export async function main(invocation: Invocation): Promise<number> {
  const { args, cwd, env, repeatAfterMs, stdin, program } = invocation;
  // A tool takes whatever its hook prints on stderr, or any other exit code, for an answer.
  const isHook = args[0] === "hook";
  const terminal = new Terminal(
    isHook ? { env, stdout: invocation.stdout, stderr: { write: () => true } } : invocation,
  );
  try {
    const request = parseArguments(args);
    if ("command" in request)
      return await withOwnUnknowns(() =>
        RUNNERS[request.command]({ call: request, terminal, cwd, env, repeatAfterMs, stdin, program }),
      );
    terminal.result("help" in request ? help(request.help) : `${VERSION}\n`);
    return EXIT.ok;
  } catch (thrown) {
    if (isHook) {
      terminal.result(answerToFailure(thrown));
      return EXIT.ok;
    }
    if (env.AGLOOM_DRIFT_DEBUG) terminal.message(`${inspect(thrown)}\n`);
    terminal.diagnostics(diagnosticsOf(thrown));
    return EXIT.invalid;
  } finally {
    terminal.clearProgress();
  }
}
