import type { HookFormat } from "../../../agents/tool";
import { TOOLS } from "../../../agents/tools";
import { type DataMap, get, isList, isMap, markOf } from "../../../core/formats/data";
import type { Traced } from "../../../core/text/traced";
import type { Subject } from "../../subject";

export interface HookEvent {
  readonly name: string;
  readonly at: Traced | undefined;
  readonly value: unknown;
}

/** The events of a file in which its tool looks for hooks. */
export function eventsOf({ tool, role, data }: Subject): { format: HookFormat; events: HookEvent[] } | undefined {
  const [format, hooks] = [TOOLS[tool].hooks, get(data?.data, "hooks")];
  if (!format || !isMap(hooks) || (role === "mcp" && tool !== "codex" && tool !== "gemini")) return undefined;
  const events = Object.entries(hooks)
    .filter(([name]) => !format.otherKeys?.includes(name) && /^[a-z]/i.test(name))
    .map(([name, value]) => ({ name, value, at: markOf(hooks, name)?.()?.key }));
  return { format, events };
}

/** In either shape. */
export function handlersOf({ value }: HookEvent): DataMap[] {
  return (isList(value) ? value : [])
    .filter(isMap)
    .flatMap((entry) => (isList(entry.hooks) ? entry.hooks.filter(isMap) : [entry]));
}
