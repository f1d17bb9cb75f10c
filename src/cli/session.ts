import { Host } from "../project/host";
import { Site } from "../project/site";
import type { Call } from "./arguments";
import type { Terminal } from "./terminal";

/** One call of the command, and the terminal that it answers on. */
export interface Session {
  readonly call: Call;
  readonly terminal: Terminal;
}

/** A fresh look at the project's folder. */
export function siteOf({ call, terminal }: Session, folder = call.operand ?? "."): Site {
  const { env } = process;
  const pluginCredential = { server: env.GITHUB_SERVER_URL ?? "https://github.com", token: env.AGLOOM_GIT_TOKEN ?? "" };
  return new Site(new Host({ env, pluginCredential, progress: terminal.progress }), folder);
}
