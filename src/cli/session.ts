import type { Invocation } from "../core/invocation";
import { Site } from "../project/folder";
import { Host } from "../project/run-context";
import type { Call } from "./arguments";
import type { Terminal } from "./terminal";

/** One call of the command, and the terminal that it answers on. */
export interface Session extends Pick<Invocation, "cwd" | "env"> {
  readonly call: Call;
  readonly terminal: Terminal;
}

/** A fresh look at the project's folder. */
export function siteOf({ call, terminal, cwd, env }: Session, folder = call.operand ?? "."): Site {
  const pluginCredential = { server: env.GITHUB_SERVER_URL ?? "https://github.com", token: env.AGLOOM_GIT_TOKEN ?? "" };
  return new Site(new Host({ cwd, env, pluginCredential, progress: terminal.progress }), folder);
}
