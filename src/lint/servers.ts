import { TOOLS } from "../agents/tools";
import { type DataMap, get, isMap, markOf } from "../core/formats/data";
import type { Traced } from "../core/text/traced";
import type { Subject } from "./subject";

export interface Server {
  readonly name: string;
  readonly fields: DataMap;
  readonly at: Traced | undefined;
}

export function serversOf({ tool, data }: Subject): Server[] {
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
