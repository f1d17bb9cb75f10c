import { TOOLS } from "../agents/tools";
import { type DataMap, get, isMap, markOf } from "../core/formats/data";
import type { Traced } from "../core/text/traced";
import type { Subject } from "./subject";

export interface Server {
  readonly name: string;
  readonly fields: DataMap;
  readonly at: Traced | undefined;
}

/** OpenCode reads nothing else of a server that is switched off. */
export function serversOf(subject: Subject): Server[] {
  return allServersOf(subject).filter(({ fields }) => subject.tool !== "opencode" || fields.enabled !== false);
}

function allServersOf({ tool, data }: Subject): Server[] {
  return TOOLS[tool].serverKeys.flatMap((key) => {
    const servers = get(data?.data, key);
    if (!isMap(servers)) return [];
    return Object.entries(servers).map(([name, fields]) => ({
      name,
      fields: isMap(fields) ? fields : {},
      at: markOf(servers, name)?.()?.key,
    }));
  });
}
