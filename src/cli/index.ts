import { diagnosticsOf } from "../core/diagnostic";
import { VERSION } from "../core/version";
import { runAdopt } from "./adopt";
import { parseArguments } from "./arguments";
import { runCheck } from "./check";
import { type CommandName, EXIT } from "./commands";
import { runExplain } from "./explain";
import { runFix } from "./fix";
import { help } from "./help";
import { runLint } from "./lint";
import { runRender } from "./render";
import type { Session } from "./session";
import { Terminal } from "./terminal";

const RUNNERS: Readonly<Record<CommandName, (session: Session) => Promise<number>>> = {
  check: runCheck,
  fix: runFix,
  adopt: runAdopt,
  render: runRender,
  explain: runExplain,
  lint: runLint,
};

async function main(terminal: Terminal): Promise<number> {
  try {
    const request = parseArguments(process.argv.slice(2));
    if ("command" in request) return await RUNNERS[request.command]({ call: request, terminal });
    terminal.result("help" in request ? help(request.help) : `${VERSION}\n`);
    return EXIT.ok;
  } catch (thrown) {
    if (process.env.AGLOOM_DRIFT_DEBUG) console.error(thrown);
    terminal.diagnostics(diagnosticsOf(thrown));
    return EXIT.invalid;
  } finally {
    terminal.clearProgress();
  }
}

const terminal = new Terminal();
void main(terminal).then((code) => terminal.exit(code));
