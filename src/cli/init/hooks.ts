import { existsSync } from "node:fs";
import { join } from "node:path";
import type { HookSetup } from "../../agents/tool";
import { TOOLS } from "../../agents/tools";
import { attempt, hasErrors, ignoreErrors } from "../../core/diagnostic";
import { ancestorsOf, joinPath } from "../../core/paths";
import { didYouMean } from "../../core/text/wording";
import type { Tree } from "../../core/tree";
import { planAdoption } from "../../drift/repair/adopt";
import { findProgram } from "../../git/programs";
import { usageError } from "../arguments";
import { repair } from "../repair";
import { runAdopt } from "../repair/adopt";
import { changeSources, type CheckedWorkTree, checkWorkTree } from "../repair/work-tree";
import type { Session } from "../session";
import { writeFiles } from "../writing";
import type { JobOptions } from "./ci";
import { hookSettings, withHook } from "./hook-settings";
import { sourcesWithHook } from "./hook-source";
import { VENDOR_FOLDER } from "./vendor";

const SETUPS = new Map(
  Object.entries(TOOLS).flatMap(([id, { hooks }]) => (hooks?.setup ? [[id, hooks.setup] as const] : [])),
);
const PACKAGE = "@agloom/transpile-action";

export function setupsFor({ call }: Session): HookSetup[] {
  const known = [...SETUPS.keys()];
  return [...new Set(call.value("hook")?.split(/[\s,]+/))].map(
    (id) =>
      SETUPS.get(id) ??
      usageError(`--hook knows no tool "${id}"`, `${didYouMean(id, known)}Use any of ${known.join(", ")}. `),
  );
}

/** The command among the dependencies of the nearest package at or above a folder that has it. From the repository's top. */
export function installedScript(top: Tree, folder: string): string | undefined {
  const has = (each: string): boolean =>
    attempt(ignoreErrors, () => top.read(joinPath(each, "package.json"))?.includes(`"${PACKAGE}"`)) === true;
  // The path goes into a command as it is.
  const home = [folder, ...ancestorsOf(folder)].find((each) => /^[\w./@-]*$/.test(each) && has(each));
  return home === undefined ? undefined : joinPath(home, `node_modules/${PACKAGE}/dist/cli/index.js`);
}

/** It starts a copy that is on the machine, and has no version in it, which would make Codex ask for trust again. */
export function hookCommand(
  { env }: Session,
  root: string,
  { isVendored, script }: Pick<JobOptions, "isVendored" | "script">,
): { command: string; isInstalled: boolean } {
  const here = (path: string): string => `node "$(git rev-parse --show-toplevel)/${path}" hook`;
  if (isVendored) return { command: `${here(`${VENDOR_FOLDER}/cli/index.js`)} || true`, isInstalled: true };
  if (script === undefined)
    return { command: "agloom-drift hook || true", isInstalled: findProgram("agloom-drift", env) !== undefined };
  // A new work tree has no dependencies yet, and the main one has.
  const inMain = `node "$(git rev-parse --git-common-dir)/../${script}" hook`;
  return { command: `${here(script)} 2>/dev/null || ${inMain} || true`, isInstalled: existsSync(join(root, script)) };
}

/** Adds the hook to one tool's settings, or to their source. Gives what is left to do, if it could not. */
export async function addHook(session: Session, setup: HookSetup, command: string): Promise<string | undefined> {
  const { call, terminal } = session;
  const checked = await checkWorkTree(session);
  const { dir, project, drift } = checked;
  const { outputs } = project.current;
  const byHand = (why: string): string =>
    `${dir.inRoot(setup.file)} ${why}. Add this to it:\n${JSON.stringify(hookSettings(setup, command), null, 2)}`;
  const found = attempt(ignoreErrors, () => {
    const { path } = outputs.resolve(setup.file);
    // With the line ends that it has on disk, which git may store otherwise.
    return { path, before: outputs.read(path) && dir.repository?.disk.read(dir.inRoot(path)) };
  });
  const isBlocked = (path: string): boolean =>
    outputs.kind(path) === "folder" || ancestorsOf(path).some((folder) => outputs.kind(folder) === "file");
  if (!found || found.path.startsWith("..") || isBlocked(found.path)) return byHand("cannot be read");
  const { path, before } = found;
  const shown = dir.inRoot(path);
  const after = withHook(before, setup, command);
  if (!after) return byHand("is left as it is, because it does not parse or its hooks have another shape");
  if (before?.equals(after)) {
    const isOther = command.includes(VENDOR_FOLDER) && !before.includes(VENDOR_FOLDER);
    const advice = isOther ? `. To start the vendored copy, change its command to ${JSON.stringify(command)}` : "";
    return void terminal.result(`kept ${shown}, which has the hook${advice}\n`);
  }
  if (hasErrors(drift)) return byHand("may be generated, and the sources cannot be rendered");

  const { plan } = drift.comparison;
  const isSource = !plan.has(path) && plan.paths().some((output) => plan.inputPaths(output).includes(path));
  if ((isSource || plan.has(path)) && drift.files.some((file) => file.drift || file.path === path))
    return byHand(
      `is ${isSource ? "a source" : "generated"}, and generated files have drifted. Mend those and run again`,
    );
  const change = { path, bytes: after, executable: before !== undefined && outputs.executable(path) === true };
  const sources = plan.has(path) ? await sourcesWithHook(checked, { path, before, after }, setup, command) : undefined;
  const places = (sources ?? [change]).map((each) => dir.inRoot(each.path)).join(" and ");
  if (call.has("dry-run"))
    return void terminal.result(
      `would ${plan.has(path) && !sources ? "try to add the hook to the source of" : "add the hook to"} ${places}\n`,
    );
  const done = (code: number): string | undefined =>
    code === 0 ? undefined : `${shown} has the hook, but see what was left above.`;
  const regenerate = async (changed: CheckedWorkTree): Promise<string | undefined> => {
    terminal.result(`added the hook to ${places}\n`);
    const known = new Set(drift.files.map((file) => file.path));
    const spare = (file: { path: string }): string | undefined =>
      known.has(file.path) ? "`init` regenerates only what the hook changes." : undefined;
    return done(await repair(session, changed, spare));
  };
  if (sources) return regenerate(await changeSources(session, checked, sources));

  const write = (bytes: Buffer | undefined, known: Buffer | undefined): void =>
    writeFiles(session, dir, {
      root: dir.path,
      changes: [{ ...change, bytes }],
      isRender: (_, now) => known?.equals(now) ?? false,
    });
  write(after, before);
  if (isSource) return regenerate(await checkWorkTree(session));
  const edited = plan.has(path) ? await checkWorkTree(session) : undefined;
  if (!edited?.drift.files.some((file) => file.path === path))
    return void terminal.result(`added the hook to ${shown}\n`);

  // It is now a hand edit, which `adopt` knows how to move and to prove.
  const { adopted } = await planAdoption(edited.project, edited.drift);
  if (adopted.some((each) => each.path === path)) return done(await runAdopt(session));
  write(before, after);
  return byHand("is generated, and we cannot tell where its source takes hooks");
}
