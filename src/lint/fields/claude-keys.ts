import { didYouMean } from "../../core/text/wording";

const words = (text: string): string[] => text.split(" ");

export const AGENT_CHOICES: Readonly<Record<string, readonly string[]>> = {
  model: words("sonnet opus haiku fable inherit"),
  permissionMode: words("default manual acceptEdits auto dontAsk bypassPermissions plan"),
  memory: words("user project local"),
  isolation: words("worktree"),
  effort: words("low medium high xhigh max"),
  color: words("red blue green yellow purple orange pink cyan"),
};
export const AGENT_KEYS = [
  ...Object.keys(AGENT_CHOICES),
  ...words("name description tools skills maxTurns background disallowedTools mcpServers hooks initialPrompt"),
];

export const SKILL_KEYS = (
  "name description when_to_use argument-hint arguments allowed-tools disallowed-tools model effort context agent background hooks paths " +
  "shell metadata license compatibility disable-model-invocation user-invocable"
).split(" ");

export const MISNAMED_TOOLS = /^allowed[-_]?tools$/i;

/** For an unknown key: a near one, but never one that means the opposite, and never for OpenCode's `mode`. */
export function cureForKey(key: string, known: readonly string[], otherwise: string): string {
  if (MISNAMED_TOOLS.test(key) && known.includes("tools")) return "Rename it to `tools`.";
  const candidates = key === "mode" ? [] : known.filter((each) => each.startsWith("dis") === key.startsWith("dis"));
  return didYouMean(key, candidates).trim() || otherwise;
}
