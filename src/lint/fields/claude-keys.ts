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

/** A near key, but never one that means the opposite. */
export function suggestKey(key: string, known: readonly string[]): string {
  if (/^allowed[-_]?tools$/i.test(key) && known.includes("tools")) return 'Did you mean "tools"? ';
  return didYouMean(
    key,
    known.filter((each) => each.startsWith("dis") === key.startsWith("dis")),
  );
}
