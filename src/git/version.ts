import { mkdirSync, mkdtempSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import type { ProcessEnvironment } from "../core/invocation";
import { withPathOutside } from "./programs";
import { Git } from "./run";

/** The first git that obeys `safe.directory` from the environment. */
const SAFE_FROM_ENVIRONMENT = 2038;

/**
 * An environment in which git accepts a checkout that belongs to another user, as in a container job. An older git takes
 * that only from a file, so it gets one of ours that includes the user's.
 */
export function trustingEnvironment(env: ProcessEnvironment, temporary: string, workspace: string): ProcessEnvironment {
  const git = new Git(temporary, withPathOutside(env, [workspace]));
  const version = git.version();
  if (version === undefined || version >= SAFE_FROM_ENVIRONMENT) return env;
  git.requireRecent();
  const own =
    env.GIT_CONFIG_GLOBAL ?? join(env.XDG_CONFIG_HOME || join(env.HOME ?? homedir(), ".config"), "git/config");
  const folder = mkdtempSync(join(temporary, "agloom-git-"));
  const file = join(folder, "git/config");
  mkdirSync(join(folder, "git"));
  writeFileSync(file, `[include]\npath = ${JSON.stringify(own)}\n[safe]\ndirectory = *\n`);
  return {
    ...env,
    ...(env.GIT_CONFIG_GLOBAL === undefined ? { XDG_CONFIG_HOME: folder } : { GIT_CONFIG_GLOBAL: file }),
  };
}
