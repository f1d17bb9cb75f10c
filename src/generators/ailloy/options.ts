import { isMap, placeOfEntry } from "../../core/formats/data";
import { type Fields, tracedEntry } from "../../core/formats/fields";
import type { SettingsPart } from "../../core/generator";
import type { Place } from "../../core/text/origin";
import type { Traced } from "../../core/text/traced";
import { listed } from "../../core/text/wording";

/** A local mold, with the options that `ailloy cast` was given. */
export interface LocalMold {
  readonly source: string;
  readonly values: readonly string[];
  readonly set: readonly Traced[];
  readonly withWorkflows: boolean;
  readonly at: () => Place;
}

export interface AilloyOptions {
  readonly molds: readonly LocalMold[];
}

const STRINGS = { type: "array", items: { type: "string" }, default: [] };
const MOLD_KEYS = {
  source: { type: "string", minLength: 1, description: "The mold's folder, relative to the project." },
  values: { ...STRINGS, description: "Values files, as given to `-f`." },
  set: { ...STRINGS, description: "`key=value` entries, as given to `--set`." },
  "with-workflows": { type: "boolean", default: false, description: "As `--with-workflows`." },
};

function readMolds(fields: Fields): LocalMold[] {
  const list = fields.optional("molds", "list") ?? [];
  return list.flatMap((item, index) => {
    const at = (): Place => placeOfEntry(list, index);
    if (!isMap(item)) fields.reject("molds", "must hold maps", "Write each as `- source: ./mold`.", at());
    if (!isMap(item)) return [];
    const mold = fields.nested(item, "molds", at);
    mold.rejectUnknown(Object.keys(MOLD_KEYS));
    const source = mold.required("source", "non-empty string");
    const values = mold.optional("values", "list of strings") ?? [];
    const set = mold.optional("set", "list of strings") ?? [];
    const withWorkflows = mold.optional("with-workflows", "boolean") ?? false;
    return source === undefined
      ? []
      : [{ source, values, set: set.map((text, place) => tracedEntry(set, place, text)), withWorkflows, at }];
  });
}

export const AILLOY_SETTINGS: SettingsPart<AilloyOptions> = {
  schema: {
    molds: {
      type: "array",
      default: [],
      description: "Local Ailloy molds, which Ailloy does not record.",
      items: { type: "object", required: ["source"], additionalProperties: false, properties: MOLD_KEYS },
    },
  },
  read: (fields) => ({ molds: readMolds(fields) }),
  loosenings(before, now) {
    const isKept = (old: LocalMold): boolean =>
      now.molds.some(({ source, withWorkflows }) => source === old.source && (withWorkflows || !old.withWorkflows));
    const dropped = before.molds
      .filter((mold) => !isKept(mold))
      .map(({ source, withWorkflows }) => source + (withWorkflows ? " with workflows" : ""));
    return dropped.length > 0 ? [`it drops the mold ${listed(dropped)}`] : [];
  },
};
