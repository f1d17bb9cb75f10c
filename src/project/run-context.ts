import { homedir } from "node:os";
import { isAbsolute, join } from "node:path";
import type { Generator } from "../core/generator";
import type { ProcessEnvironment } from "../core/invocation";
import { GENERATORS } from "../generators";
import { folderWithGit } from "../git/discovery";
import { withPathOutside } from "../git/programs";
import type { Credential } from "../git/remote/credentials";
import { Repository } from "../git/repository";
import type { GitConfig } from "../git/run";
import { Remotes } from "./remotes";

export interface RunOptions {
  readonly cwd: string;
  readonly env: ProcessEnvironment;
  /** Set in the action: nothing outside it is read, and no untracked file through a link. */
  readonly workspace?: string | undefined;
  /** Where copies of the project are made. */
  readonly temporary?: string | undefined;
  readonly gitConfig?: GitConfig | undefined;
  readonly pluginCredential?: Credential | undefined;
  /** In place of the usual list. */
  readonly generators?: readonly Generator[] | undefined;
  /** The folders that are checked, where they do not lie in the workspace or around `cwd`. */
  readonly folders?: readonly string[] | undefined;
  readonly repeatAfterMs?: number | undefined;
  readonly progress: (message: string) => void;
}

/** The machine, as the projects of one run share it. */
export class RunContext {
  readonly generators: readonly Generator[];
  readonly remotes: Remotes;
  /** For the programs that we start. No file of a project can stand in for one. */
  readonly ownEnv: ProcessEnvironment;
  private readonly repositories = new Map<string, Repository>();

  constructor(readonly options: RunOptions) {
    this.generators = options.generators ?? GENERATORS;
    const { env, cwd, workspace, folders = [] } = options;
    const checkouts = [
      workspace ?? folderWithGit(cwd) ?? [],
      folders.map((folder) => folderWithGit(folder) ?? folder),
    ].flat();
    this.ownEnv = withPathOutside(env, checkouts);
    this.remotes = new Remotes(() => join(this.userFolder("XDG_CACHE_HOME", ".cache"), "git"), {
      ...options,
      env: this.ownEnv,
    });
  }

  repositoryAround(folder: string): Repository | undefined {
    return Repository.around(
      folder,
      { cwd: this.options.cwd, env: this.ownEnv },
      this.repositories,
      this.options.gitConfig,
    );
  }

  /** Our own folder below one of the user's XDG folders. */
  userFolder(variable: string, fallback: string): string {
    const { env } = this.options;
    const named = env[variable];
    const home = env[process.platform === "win32" ? "USERPROFILE" : "HOME"] || homedir();
    return join(named && isAbsolute(named) ? named : join(home, fallback), "agloom-drift");
  }
}
