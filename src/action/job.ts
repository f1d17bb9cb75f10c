import { resolve } from "node:path";
import type { Forge, PullFile } from "../core/forge";
import { lazy } from "../core/lazy";
import { normalisePath } from "../core/paths";
import { fingerprint } from "../core/text/hash";
import { forgeOf, serverOf } from "../forges";
import { credentialConfig } from "../git/credentials";
import { ProjectFolder, realFolder, slashed } from "../project/folder";
import { RunContext } from "../project/run-context";
import { type Event, readEvent } from "./event";
import { type Checkout, checkoutOf, requirePullRequestFiles } from "./event/checkout";
import { projectFolders } from "./folders";
import { type Inputs, readInputs } from "./inputs";
import { type Runner, temporaryFolder } from "./runner";

/** All that one run of the action is about. */
export interface Job {
  readonly runner: Runner;
  readonly inputs: Inputs;
  readonly event: Event;
  readonly forge: Forge;
  readonly workspace: string;
  readonly temporary: string;
  readonly dirs: readonly ProjectFolder[];
  /** The checkout of the repository that the event happened in, if a project lies there. */
  readonly checkout: Checkout | undefined;
  /** Tells this job's posts and commits from those of a job with another `path`. */
  readonly scope: string;
  readonly pullFiles: () => Promise<ReadonlyMap<string, PullFile>>;
}

export function setUpJob(runner: Runner): Job {
  const { cwd, env } = runner;
  const inputs = readInputs(runner);
  const event = readEvent(env);
  const workspace = realFolder(resolve(cwd, env.GITHUB_WORKSPACE ?? ".")) ?? cwd;
  const runContext = new RunContext({
    cwd,
    // Git and its helpers get a token only as a header for one server.
    env: Object.fromEntries(Object.entries(env).filter(([name]) => !/^INPUT_.*TOKEN$/.test(name))),
    workspace,
    // In a container job the checkout belongs to another user.
    gitConfig: [["safe.directory", "*"], ...credentialConfig({ server: serverOf(env), token: inputs.token })],
    pluginCredential: { server: serverOf(env), token: inputs.pluginToken },
    progress: () => undefined,
  });
  const dirs = projectFolders(workspace, inputs.paths).map((folder) => new ProjectFolder(runContext, folder));
  const repositories = [...new Set(dirs.map(({ repository }) => repository))];
  const checkout = repositories.map((repository) => checkoutOf(repository, event, slashed(workspace))).find(Boolean);
  requirePullRequestFiles(checkout, event);
  const forge = forgeOf(env, inputs.token);
  const scope = fingerprint(...inputs.paths.map((path) => normalisePath(slashed(path))).sort());
  const pullFiles = lazy(() => forge.pullFiles(event.pullRequest?.number ?? 0));
  return {
    runner,
    inputs,
    event,
    forge,
    workspace,
    temporary: temporaryFolder(runner),
    dirs,
    checkout,
    scope,
    pullFiles,
  };
}
