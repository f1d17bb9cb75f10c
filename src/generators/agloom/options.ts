import { listOf, markOf } from "../../core/formats/data";
import type { Fields } from "../../core/formats/fields";
import type { SettingsPart } from "../../core/generator";
import { listed } from "../../core/text/wording";
import { SELECTABLE_IDS } from "./adapters";
import { type AgloomOptions, CONFIG_FILE } from "./config";

function readAdapters(fields: Fields): string[] | undefined {
  if (fields.map.adapters === "all")
    return listOf([{ value: "all", mark: markOf(fields.map, "adapters") }]) as string[];
  const ids = fields.optional("adapters", "list of strings");
  if (ids?.length === 0) fields.reject("adapters", "is empty", "List at least one, or remove the key.");
  return ids;
}

export const AGLOOM_SETTINGS: SettingsPart<AgloomOptions> = {
  schema: {
    adapters: {
      description: `For projects that pass adapters as flags: a list of ids, or \`all\`. It replaces the list in \`${CONFIG_FILE}\`.`,
      anyOf: [{ const: "all" }, { type: "array", minItems: 1, items: { enum: [...SELECTABLE_IDS, "all"] } }],
    },
  },
  read: (fields) => ({ adapters: readAdapters(fields) }),
  loosenings({ adapters: before }, { adapters: now }) {
    const isNarrowed = now ? !now.includes("all") && (!before || before.some((id) => !now.includes(id))) : before;
    return isNarrowed ? [`it changes the adapters to ${listed(now ?? [`those of ${CONFIG_FILE}`])}`] : [];
  },
};
