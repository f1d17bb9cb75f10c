import type { Reporter } from "../../core/diagnostic";
import { type DataMap, describeType, get, isList, isMap, placeOfEntry } from "../../core/formats/data";
import { Fields } from "../../core/formats/fields";
import type { Place } from "../../core/text/origin";
import { didYouMean } from "../../core/text/wording";

const STRATEGIES = ["replace", "merge", "append"] as const;

/** Where one key of `output` goes, and how. */
export interface Target {
  readonly dest: string;
  readonly process: boolean;
  readonly strategy: (typeof STRATEGIES)[number];
  readonly set: DataMap;
  readonly from: string | undefined;
  readonly at: () => Place;
}

export function plainTarget(dest: string, at: () => Place): Target {
  return { dest, process: true, strategy: "replace", set: {}, from: undefined, at };
}

function readTarget(fields: Fields, key: string, at: () => Place): Target {
  const from = fields.optional("from", "string") || undefined;
  const written = fields.optional("strategy", "string") || "replace";
  const strategy = STRATEGIES.find((each) => each === written);
  if (!strategy)
    fields.reject(
      "strategy",
      `is the unknown "${written}"`,
      `${didYouMean(written, STRATEGIES)}Use ${STRATEGIES.join(", ")}.`,
    );
  return {
    from,
    at,
    strategy: strategy ?? "replace",
    dest: fields.optional("dest", "string") || (from === undefined ? "" : key),
    process: fields.optional("process", "boolean") ?? true,
    set: fields.optional("set", "map") ?? {},
  };
}

export function targetsOf(output: DataMap, key: string, report: Reporter): Target[] {
  const value = get(output, key);
  const at = (): Place => placeOfEntry(output, key);
  const about = { rule: "mold-output", at, report };
  return (isList(value) ? value : [value]).flatMap((item) => {
    if (typeof item === "string") return [plainTarget(item, at)];
    if (isMap(item)) return [readTarget(new Fields(item, { ...about, subject: `output "${key}"` }), key, at)];
    new Fields(output, { ...about, subject: "output" }).reject(
      key,
      `must lead to a string or a map, but leads to ${describeType(item)}`,
      "Name its destination.",
    );
    return [];
  });
}
