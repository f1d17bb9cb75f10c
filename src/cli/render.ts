import { resolve } from "node:path";
import { hasErrors } from "../core/diagnostic";
import { visibleLine } from "../core/text/visible";
import { plural } from "../core/text/wording";
import { renderTest } from "../drift/repair/known-renders";
import { realFolder } from "../project/folder";
import { renderProject } from "../project/render";
import { LocalState } from "../project/state";
import { usageError } from "./arguments";
import { EXIT } from "./commands";
import { openFolder, optionsOf, type Session } from "./session";
import { writeFiles } from "./writing";

export async function runRender(session: Session): Promise<number> {
  const { call, terminal } = session;
  const out = call.value("out") ?? "";
  if (out === "") usageError("render needs --out OUT, the folder to write into");
  const dir = openFolder(session);
  const { changes, diagnostics } = await renderProject(dir, optionsOf(session, dir));
  terminal.diagnostics(diagnostics);
  if (hasErrors({ diagnostics })) return EXIT.invalid;
  const root = realFolder(resolve(session.cwd, out)) ?? resolve(session.cwd, out);
  const isRender = root === dir.path ? renderTest({ writeLog: new LocalState(dir) }, []) : (): boolean => false;
  writeFiles(session, dir, { root, changes, isRender });
  terminal.result(`Wrote ${plural(changes.length, "file")} under ${visibleLine(out)}.\n`);
  return EXIT.ok;
}
