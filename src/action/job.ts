import { resolve } from "node:path";
import type { Diagnostic } from "../core/diagnostic";
import { notRead } from "../core/findings/not-checked";
import type { Forge, PullFile } from "../core/forge";
import { lazy } from "../core/lazy";
import { normalisePath } from "../core/paths";
import { fingerprint } from "../core/text/hash";
import { forgeOf, serverOf } from "../forges";
import { folderWithGit } from "../git/discovery";
import { type Credential, credentialConfig, hasStoredCredential } from "../git/remote/credentials";
import type { Repository } from "../git/repository";
import { trustingEnvironment } from "../git/version";
import { ProjectFolder, realFolder, slashed } from "../project/folder";
import { RunContext } from "../project/run-context";
import { type Event, readEvent } from "./event";
import { type Checkout, checkoutOf, requireEventFiles, withBase } from "./event/checkout";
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
  /** The folders that a glob in `path` could not enter. */
  readonly unread: readonly Diagnostic[];
  /** The checkout of the repository that the event happened in, if a project lies there. */
  readonly checkout: Checkout | undefined;
  /** Tells this job's posts and commits from those of a job with another `path`. */
  readonly scope: string;
  readonly pullFiles: () => Promise<ReadonlyMap<string, PullFile>>;
}

/** The event's repository gets our token. Another checkout gets it only if it has none of its own, which may see more. */
function authorise(repositories: readonly Repository[], checkouts: readonly Checkout[], credential: Credential): void {
  for (const repository of repositories) {
    if (checkouts.some((each) => each.repository === repository) || !hasStoredCredential(repository))
      repository.git.configure(credentialConfig(credential));
  }
}

export async function setUpJob(runner: Runner): Promise<Job> {
  const { cwd, env } = runner;
  const inputs = readInputs(runner);
  const event = readEvent(env);
  const workspace = realFolder(resolve(cwd, env.GITHUB_WORKSPACE ?? ".")) ?? cwd;
  const temporary = temporaryFolder(runner);
  const unread: Diagnostic[] = [];
  const folders = projectFolders(workspace, inputs.paths, inputs.generate !== undefined, (found) =>
    unread.push(notRead(found, "any project there is not checked")),
  );
  // Git and its helpers have no use for our inputs, and get a token only as a header for one server.
  const plain = Object.fromEntries(Object.entries(env).filter(([name]) => !name.startsWith("INPUT_")));
  const runContext = new RunContext({
    cwd,
    env: folders.some(folderWithGit) ? trustingEnvironment(plain, temporary, workspace) : plain,
    workspace,
    temporary,
    repeatAfterMs: runner.repeatAfterMs,
    // In a container job the checkout belongs to another user.
    gitConfig: [["safe.directory", "*"]],
    pluginCredential: { server: serverOf(env), token: inputs.pluginToken },
    progress: () => undefined,
  });
  const dirs = folders.map((folder) => new ProjectFolder(runContext, folder));
  const repositories = [...new Set(dirs.flatMap(({ repository }) => repository ?? []))];
  const checkouts = repositories.flatMap((repository) => checkoutOf(repository, event, slashed(workspace)) ?? []);
  authorise(repositories, checkouts, { server: serverOf(env), token: inputs.token });
  requireEventFiles(checkouts[0], event);
  const checkout = checkouts[0] && (await withBase(checkouts[0], event));
  const forge = forgeOf(env, inputs.token, runner.writeGapMs);
  const scope = fingerprint(...inputs.paths.map((path) => normalisePath(slashed(path))).sort());
  const pullFiles = lazy(() => forge.pullFiles(event.pullRequest?.number ?? 0));
  return {
    runner,
    inputs,
    event,
    forge,
    workspace,
    temporary,
    dirs,
    unread,
    checkout,
    scope,
    pullFiles,
  };
}
