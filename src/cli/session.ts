import type { Invocation } from "../core/invocation";
import { ProjectFolder } from "../project/folder";
import { RunContext } from "../project/run-context";
import type { Call } from "./arguments";
import type { Terminal } from "./terminal";

/** One call of the command, and the terminal that it answers on. */
export interface Session extends Pick<Invocation, "cwd" | "env"> {
  readonly call: Call;
  readonly terminal: Terminal;
}

/** A fresh look at the project's folder. */
export function openFolder({ call, terminal, cwd, env }: Session, folder = call.operand ?? "."): ProjectFolder {
  const pluginCredential = { server: env.GITHUB_SERVER_URL ?? "https://github.com", token: env.AGLOOM_GIT_TOKEN ?? "" };
  return new ProjectFolder(new RunContext({ cwd, env, pluginCredential, progress: terminal.progress }), folder);
}
