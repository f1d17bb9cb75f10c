import { existsSync } from "node:fs";
import { basename, dirname, join, relative, resolve } from "node:path";
import { distinct, fail, hasErrors } from "../core/diagnostic";
import { formatLocation } from "../core/text/origin";
import { visibleLine } from "../core/text/visible";
import { explain } from "../drift/attribute/explain";
import { compareInDialect } from "../drift/compare/dialect";
import { PROJECT_MARKS } from "../generators";
import { realFolder, slashed } from "../project/folder";
import { openProject } from "../project/open";
import { usageError } from "./arguments";
import { EXIT } from "./commands";
import { openFolder, optionsOf, type Session } from "./session";

/** The folders above a file that hold a project, the nearest first. */
function projectsAbove(path: string): string[] {
  const folder = dirname(path);
  if (folder === path) return [];
  return [...(PROJECT_MARKS.some((mark) => existsSync(join(folder, mark))) ? [folder] : []), ...projectsAbove(folder)];
}

export async function runExplain(session: Session): Promise<number> {
  const { call, terminal, cwd } = session;
  const [, file, line] =
    /^(.+):([1-9]\d*)$/s.exec(call.operand ?? "") ?? usageError("explain needs FILE:LINE, such as CLAUDE.md:3");
  const absolute = resolve(cwd, file ?? "");
  const folders = call.has("generate") ? [cwd] : projectsAbove(absolute);
  for (const folder of folders) {
    const dir = openFolder(session, folder);
    const project = openProject(dir, { ...optionsOf(session, dir), target: "work-tree" }).forDrift();
    const comparison = await compareInDialect(project);
    const path = slashed(relative(folder, absolute));
    if (hasErrors(comparison)) terminal.diagnostics(distinct(comparison.diagnostics));
    if (hasErrors(comparison)) return EXIT.invalid;
    if (!comparison.plan.has(path) && folder !== folders.at(-1)) continue;
    const { source, details } = explain(project, comparison, path, Number(line));
    const fromHere = (from: string): string =>
      slashed(relative(realFolder(cwd) ?? cwd, resolve(realFolder(folder) ?? folder, from)));
    const isBelowHere = !fromHere(".").startsWith("..");
    const first = source
      ? formatLocation({ ...source, path: isBelowHere ? fromHere(source.path) : source.path })
      : (call.operand ?? "");
    terminal.result(`${[first, ...details.map((detail) => `  ${detail}`)].map(visibleLine).join("\n")}\n`);
    return EXIT.ok;
  }
  return fail(
    "no-project",
    { path: basename(absolute) },
    "is not generated: no folder above it has sources",
    "Edit the file itself. If a command of your own makes it, name that with `--generate`.",
  );
}
