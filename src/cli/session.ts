import { dirname, isAbsolute, relative, resolve, sep } from "node:path";
import { fail, Problem } from "../core/diagnostic";
import type { Invocation } from "../core/invocation";
import { passes, type Report, reportOfProblems } from "../core/report";
import { shellWord } from "../core/text/wording";
import { folderWithGit } from "../git/discovery";
import { isShallow } from "../git/fetch";
import { isProjectFolder, ProjectFolder } from "../project/folder";
import type { OpenOptions } from "../project/open";
import { RunContext } from "../project/run-context";
import { type Call, usageError } from "./arguments";
import { EXIT } from "./commands";
import type { Terminal } from "./terminal";

/** One call of the command, and the terminal that it answers on. */
export interface Session extends Pick<Invocation, "cwd" | "env" | "repeatAfterMs" | "stdin" | "program"> {
  readonly call: Call;
  readonly terminal: Terminal;
}

/** The nearest folder upwards, within the repository, that has a generator or settings. Failing that, the repository's top. */
function nearestProject(cwd: string): string {
  const top = folderWithGit(cwd) ?? cwd;
  let folder = cwd;
  while (folder !== top && !isProjectFolder(folder)) folder = dirname(folder);
  return folder;
}

/** A fresh look at the project's folder. */
export function openFolder(
  { call, terminal, cwd, env, repeatAfterMs }: Session,
  folder = call.operand ?? (call.has("generate") ? cwd : nearestProject(cwd)),
): ProjectFolder {
  const pluginCredential = { server: env.GITHUB_SERVER_URL ?? "https://github.com", token: env.AGLOOM_GIT_TOKEN ?? "" };
  return new ProjectFolder(
    new RunContext({
      cwd,
      env,
      repeatAfterMs,
      folders: [resolve(cwd, folder)],
      pluginCredential,
      progress: terminal.progress,
    }),
    folder,
  );
}

function baseCommit({ repository }: ProjectFolder, ref: string | undefined): string | undefined {
  if (ref === undefined) return undefined;
  // A full id can be fetched when it is needed, as the action does with its base.
  if (repository && /^(?:[0-9a-f]{40}|[0-9a-f]{64})$/.test(ref) && isShallow(repository)) return ref;
  const remedy = repository
    ? "Name a branch, tag or commit that this clone has, or fetch it first."
    : "It needs a git repository.";
  return repository?.commitOf(ref) ?? fail("usage", undefined, `--base ${ref} is no commit here`, remedy);
}

export function optionsOf({ call, cwd }: Session, dir: ProjectFolder): Omit<OpenOptions, "target"> {
  const generate = call.value("generate");
  if (generate?.trim() === "") usageError("--generate needs a command");
  const commit = baseCommit(dir, call.value("base"));
  return {
    call: { prefix: "", folder: dir.path === cwd || call.command === "explain" ? undefined : call.operand, generate },
    listsAll: !["check", "fix"].includes(call.command),
    mayBeEmpty: call.command === "init",
    allowEnv: call.allowEnv,
    strict: call.has("strict"),
    base: commit === undefined ? undefined : { commit },
  };
}

/** How this very copy of the command is started from a folder. It may be on no path. */
export function ownCall({ program }: Session, from: string): string {
  if (program === undefined) return "agloom-drift";
  const path = relative(from, program);
  return `node ${shellWord((path.startsWith("..") || isAbsolute(path) ? program : path).replaceAll(sep, "/"))}`;
}

export function reportOfThrown(thrown: unknown): Report {
  if (!(thrown instanceof Problem)) throw thrown;
  return reportOfProblems(thrown.diagnostics);
}

export function exitCodeOf(report: Report): number {
  return report.errors.length > 0 ? EXIT.invalid : passes(report) ? EXIT.ok : EXIT.drift;
}
