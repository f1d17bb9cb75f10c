import { accessSync, constants, existsSync, realpathSync, statSync } from "node:fs";
import { delimiter, dirname, isAbsolute, join, relative, sep } from "node:path";
import type { ProcessEnvironment } from "../core/invocation";
import { errorCode } from "../tree/disk";

const IS_WINDOWS = process.platform === "win32";
const WITHOUT_PATH = "/usr/bin:/bin";

/** Windows spells it in any case. */
export function pathVariable(env: ProcessEnvironment): string {
  return (IS_WINDOWS ? Object.keys(env).find((name) => name.toUpperCase() === "PATH") : undefined) ?? "PATH";
}

/** An entry that is empty or relative stands for the current folder, or one near it. */
function foldersOnPath(env: ProcessEnvironment): string[] {
  const entries = (env[pathVariable(env)] ?? WITHOUT_PATH).split(delimiter);
  return entries.map((entry) => entry.replace(/^"(.*)"$/, "$1")).filter((entry) => isAbsolute(entry));
}

/** Nothing for a path that leads nowhere, or that this user may not follow. */
function unlessUnreachable<T>(look: () => T): T | undefined {
  try {
    return look();
  } catch (thrown) {
    if (errorCode(thrown) === undefined) throw thrown;
    return undefined;
  }
}

function realPath(path: string): string {
  return (existsSync(path) ? unlessUnreachable(() => realpathSync.native(path)) : undefined) ?? path;
}

function liesIn(root: string, path: string): boolean {
  const inside = relative(root, path);
  return inside !== ".." && !inside.startsWith(`..${sep}`) && !isAbsolute(inside);
}

/**
 * The environment for our own programs and their helpers, with no folder of these checkouts on its path. `npm run`, for one,
 * puts the project's `node_modules/.bin` there. The user's home and the root hold real programs, even if they are repositories.
 */
export function withPathOutside(env: ProcessEnvironment, checkouts: readonly string[]): ProcessEnvironment {
  const home = env[IS_WINDOWS ? "USERPROFILE" : "HOME"];
  const realHome = home && realPath(home);
  const roots = checkouts.flatMap((checkout) => {
    const real = realPath(checkout);
    const holdsPrograms = realHome ? relative(realHome, real) === "" : false;
    return [...new Set([checkout, real])].map((root) => ({
      root,
      holdsPrograms: holdsPrograms || dirname(root) === root,
    }));
  });
  const isInside = (folder: string): boolean =>
    roots.some(({ root, holdsPrograms }) => (holdsPrograms ? relative(root, folder) === "" : liesIn(root, folder)));
  const kept = foldersOnPath(env).filter((folder) => ![...new Set([folder, realPath(folder)])].some(isInside));
  // An empty path would stand for the current folder too.
  const path = kept.length > 0 ? kept.join(delimiter) : `${sep}nonexistent`;
  return { ...env, [pathVariable(env)]: path, ...(IS_WINDOWS && { NoDefaultCurrentDirectoryInExePath: "1" }) };
}

function isProgram(file: string): boolean {
  const look = (): boolean =>
    statSync(file, { throwIfNoEntry: false })?.isFile() === true && (accessSync(file, constants.X_OK), true);
  return unlessUnreachable(look) ?? false;
}

/** The full path of a program. Given only its name, Windows would look in the current folder first. */
export function findProgram(name: string, env: ProcessEnvironment, folders = foldersOnPath(env)): string | undefined {
  return folders.map((folder) => join(folder, IS_WINDOWS ? `${name}.exe` : name)).find(isProgram);
}

/** On Windows that is the one of Git for Windows, which is not on the path. The one that Windows brings starts Linux. */
export function findBash(env: ProcessEnvironment): string | undefined {
  if (!IS_WINDOWS) return findProgram("bash", env);
  const git = findProgram("git", env);
  const besideGit = git === undefined ? [] : ["../../bin", "../../../bin"].map((folder) => join(git, folder));
  const others = foldersOnPath(env).filter((folder) => !/\\(?:System32|WindowsApps)\\?$/i.test(folder));
  return findProgram("bash", env, [...besideGit, ...others]);
}
