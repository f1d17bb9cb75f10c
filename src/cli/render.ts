import { resolve } from "node:path";
import { type Diagnostic, distinct } from "../core/diagnostic";
import type { DialectName } from "../core/dialect";
import { hasErrors } from "../core/report";
import { plural } from "../core/text/wording";
import { compareInDialect, withDialectHints } from "../drift/compare/dialect";
import { changeOf, renderAll } from "../drift/plan/render";
import { NO_PROJECT, openProject, realEnvironmentOf } from "../project/open";
import { planOutputs } from "../project/planner";
import { visibleLine } from "../report/visible";
import { writeChanges } from "../tree/write";
import { usageError } from "./arguments";
import { EXIT } from "./commands";
import { openFolder, type Session } from "./session";

export async function runRender(session: Session): Promise<number> {
  const { call, terminal } = session;
  const out = call.value("out") ?? "";
  if (out === "") usageError("render needs --out OUT, the folder to write into");
  const dir = openFolder(session);
  const project = openProject(dir, { target: "work-tree" });
  const chosen = project.settings.dialect ? undefined : await compareInDialect(project);
  const dialect = project.settings.dialect ?? chosen?.dialect ?? "cli";

  // The bytes on disk, as the real tools would read them, whatever git does to line ends.
  const tree = dir.tree(dir.disk);
  const render = async (
    name: DialectName,
  ): Promise<{ changes: ReturnType<typeof changeOf>[]; diagnostics: Diagnostic[] }> => {
    const plan = await planOutputs(dir, tree, name, realEnvironmentOf(dir));
    const diagnostics = [...plan.diagnostics, ...(!plan.isProject && plan.isUsable ? [NO_PROJECT] : [])];
    const changes = Array.from(
      renderAll(plan, tree, (found) => diagnostics.push(found)),
      changeOf,
    );
    return { changes, diagnostics: distinct(diagnostics) };
  };
  const { changes, diagnostics } = await render(dialect);
  if (hasErrors({ diagnostics })) {
    terminal.diagnostics(
      dialect === "cli" ? withDialectHints(diagnostics, (await render("docs")).diagnostics) : diagnostics,
    );
    return EXIT.invalid;
  }
  terminal.diagnostics([...(chosen?.diagnostics.filter(({ rule }) => rule === "dialect") ?? []), ...diagnostics]);
  writeChanges(resolve(session.cwd, out), changes);
  terminal.result(`Wrote ${plural(changes.length, "file")} under ${visibleLine(out)}.\n`);
  return EXIT.ok;
}
