import { basename, dirname, join, relative, resolve } from "node:path";
import { distinct, fail, hasErrors } from "../core/diagnostic";
import { formatLocation } from "../core/text/origin";
import { visibleLine } from "../core/text/visible";
import { explain } from "../drift/attribute/explain";
import { compareInDialect } from "../drift/compare/dialect";
import { isProjectFolder, realFolder, slashed } from "../project/folder";
import { openProject } from "../project/open";
import { usageError } from "./arguments";
import { EXIT } from "./commands";
import { openFolder, optionsOf, type Session } from "./session";

/** The nearest comes first. */
function foldersAbove(path: string): string[] {
  return dirname(path) === path ? [] : [dirname(path), ...foldersAbove(dirname(path))];
}

export async function runExplain(session: Session): Promise<number> {
  const { call, terminal, cwd } = session;
  const [, file, line] =
    /^(.+):([1-9]\d*)$/s.exec(call.operand ?? "") ?? usageError("explain needs FILE:LINE, such as CLAUDE.md:3");
  const given = resolve(cwd, file ?? "");
  const here = realFolder(cwd) ?? cwd;
  // The way to the project may lead through a link, as /var does on macOS.
  const top = call.has("generate") ? foldersAbove(given).findLast((folder) => realFolder(folder) === here) : undefined;
  const absolute = top === undefined ? given : join(cwd, relative(top, given));
  const folders = call.has("generate") ? [cwd] : foldersAbove(absolute).filter(isProjectFolder);
  for (const folder of folders) {
    const dir = openFolder(session, folder);
    const project = openProject(dir, { ...optionsOf(session, dir), target: "work-tree" }).forDrift();
    const comparison = await compareInDialect(project);
    const path = slashed(relative(folder, absolute));
    if (hasErrors(comparison)) terminal.diagnostics(distinct(comparison.diagnostics));
    if (hasErrors(comparison)) return EXIT.invalid;
    if (!comparison.plan.has(path) && folder !== folders.at(-1)) continue;
    const { source, details } = explain(project, comparison, path, Number(line));
    const fromHere = (from: string): string => slashed(relative(here, resolve(realFolder(folder) ?? folder, from)));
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
