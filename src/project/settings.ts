import { fail, type Reporter, type Severity } from "../core/diagnostic";
import { type DialectName, DIALECTS } from "../core/dialect";
import { isMap, listOf, markOf, placeOfEntry } from "../core/formats/data";
import { type Fields, readFields, tracedEntry } from "../core/formats/fields";
import { DEFAULT_SETTINGS, type MoldSettings, type Settings, SETTINGS_FILE } from "../core/settings";
import { didYouMean } from "../core/text/wording";
import type { Tree } from "../core/tree";
import { RULES } from "../lint/rules";

export const SETTINGS_KEYS = ["$schema", "ignore", "strict", "dialect", "adapters", "molds", "lint"];
export const MOLD_KEYS = ["source", "values", "set", "with-workflows"];
export const LINT_LEVELS: readonly (Severity | "off")[] = ["off", "note", "warning", "error"];
const LONGEST_PATTERN = 1000;

function rejectUnknownKeys(fields: Fields, known: readonly string[], noun: string): void {
  for (const key of Object.keys(fields.map).filter((each) => !known.includes(each))) {
    const choices =
      known.length < 10
        ? `The keys are ${known.filter((each) => each !== "$schema").join(", ")}.`
        : "See docs/lint.md.";
    fields.reject(key, `is an unknown ${noun}`, didYouMean(key, known) + choices);
  }
}

function oneOf<T extends string>(fields: Fields, key: string, choices: readonly T[]): T | undefined {
  const value = fields.optional(key, "string");
  const choice = choices.find((each) => each === value);
  if (value !== undefined && !choice)
    fields.reject(key, `cannot be "${value}"`, `${didYouMean(value, choices)}Use one of ${choices.join(", ")}.`);
  return choice;
}

function readIgnore(fields: Fields): string[] {
  const patterns = fields.optional("ignore", "list of strings") ?? [];
  return patterns.filter((pattern, index) => {
    const isUsable = pattern !== "" && pattern.length <= LONGEST_PATTERN && !/^!(?!\()/.test(pattern);
    const remedy = "Write a glob for the outputs to leave alone; `!` would ignore everything else.";
    if (!isUsable)
      fields.reject("ignore", `has an empty, negated or overlong pattern`, remedy, placeOfEntry(patterns, index));
    return isUsable;
  });
}

function readAdapters(fields: Fields): string[] | undefined {
  if (fields.map.adapters === "all")
    return listOf([{ value: "all", mark: markOf(fields.map, "adapters") }]) as string[];
  const ids = fields.optional("adapters", "list of strings");
  if (ids?.length === 0) fields.reject("adapters", "is empty", "List at least one, or remove the key.");
  return ids;
}

function readMolds(fields: Fields): MoldSettings[] {
  const list = fields.optional("molds", "list") ?? [];
  return list.flatMap((item, index) => {
    const at = (): ReturnType<typeof placeOfEntry> => placeOfEntry(list, index);
    if (!isMap(item)) fields.reject("molds", "must hold maps", "Write each as `- source: ./mold`.", at());
    if (!isMap(item)) return [];
    const mold = fields.nested(item, "molds", at);
    rejectUnknownKeys(mold, MOLD_KEYS, "key");
    const source = mold.required("source", "non-empty string");
    const values = mold.optional("values", "list of strings") ?? [];
    const set = mold.optional("set", "list of strings") ?? [];
    const withWorkflows = mold.optional("with-workflows", "boolean") ?? false;
    return source === undefined
      ? []
      : [{ source, values, set: set.map((text, place) => tracedEntry(set, place, text)), withWorkflows, at }];
  });
}

function readLint(fields: Fields): Settings["lint"] {
  const map = fields.optional("lint", "map");
  if (!map) return new Map();
  const rules = fields.nested(map, "lint", () => fields.placeOf("lint"));
  rejectUnknownKeys(
    rules,
    RULES.map(({ id }) => id),
    "rule",
  );
  return new Map(Object.keys(map).map((id) => [id, oneOf(rules, id, LINT_LEVELS) ?? "off"]));
}

export function readSettings(tree: Tree, report: Reporter): Settings {
  const misnamed = SETTINGS_FILE.replace(".yml", ".yaml");
  if (tree.kind(SETTINGS_FILE) !== "file") {
    if (tree.list("").has(misnamed))
      fail("settings", { path: misnamed }, "this file is not read", `Rename it to ${SETTINGS_FILE}.`);
    return DEFAULT_SETTINGS;
  }
  const fields = readFields({ tree, path: SETTINGS_FILE }, "settings", report, {});
  rejectUnknownKeys(fields, SETTINGS_KEYS, "key");
  return {
    ignore: readIgnore(fields),
    strict: fields.optional("strict", "boolean") ?? false,
    dialect: oneOf(fields, "dialect", Object.keys(DIALECTS) as DialectName[]),
    adapters: readAdapters(fields),
    molds: readMolds(fields),
    lint: readLint(fields),
  };
}
