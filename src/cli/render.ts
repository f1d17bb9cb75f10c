import { resolve } from "node:path";
import { hasErrors } from "../core/report";
import { plural } from "../core/text/wording";
import { renderProject } from "../project/render";
import { visibleLine } from "../report/visible";
import { writeChanges } from "../tree/write";
import { usageError } from "./arguments";
import { EXIT } from "./commands";
import { openFolder, type Session } from "./session";

export async function runRender(session: Session): Promise<number> {
  const { call, terminal } = session;
  const out = call.value("out") ?? "";
  if (out === "") usageError("render needs --out OUT, the folder to write into");
  const { changes, diagnostics } = await renderProject(openFolder(session));
  terminal.diagnostics(diagnostics);
  if (hasErrors({ diagnostics })) return EXIT.invalid;
  writeChanges(resolve(session.cwd, out), changes);
  terminal.result(`Wrote ${plural(changes.length, "file")} under ${visibleLine(out)}.\n`);
  return EXIT.ok;
}
