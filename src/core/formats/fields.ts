import { error, fail, unframed, warning, type Reporter } from "../diagnostic";
import { readSource } from "../source";
import type { Place } from "../text/origin";
import { retrace } from "../text/retrace";
import { Traced } from "../text/traced";
import { didYouMean } from "../text/wording";
import type { File } from "../tree";
import { describeType, get, isList, isMap, isStringList, markOf, placeOfEntry, type DataMap } from "./data";
import { parseSource } from "./parse";

interface Types {
  string: string;
  "non-empty string": string;
  boolean: boolean;
  map: DataMap;
  list: unknown[];
  "list of strings": string[];
  "map of strings": Record<string, string>;
}

const TESTS: Readonly<Record<keyof Types, (value: unknown) => boolean>> = {
  string: (value) => typeof value === "string",
  "non-empty string": (value) => typeof value === "string" && value !== "",
  boolean: (value) => typeof value === "boolean",
  map: isMap,
  list: isList,
  "list of strings": isStringList,
  "map of strings": (value) => isMap(value) && Object.values(value).every((item) => typeof item === "string"),
};

/** Reads typed fields from one map of a source. A wrong field is reported at its line and read as absent. */
export class Fields {
  constructor(
    readonly map: DataMap,
    private readonly about: {
      readonly rule: string;
      /** What the map is, such as `server "search"`. */
      readonly subject: string;
      readonly at: () => Place;
      readonly report: Reporter;
      readonly nullIsAbsent?: boolean;
    },
  ) {}

  has(key: string): boolean {
    const value = get(this.map, key);
    return value !== undefined && !(value === null && this.about.nullIsAbsent);
  }

  optional<T extends keyof Types>(key: string, type: T): Types[T] | undefined {
    return this.has(key) ? this.required(key, type) : undefined;
  }

  required<T extends keyof Types>(key: string, type: T): Types[T] | undefined {
    const value = get(this.map, key);
    if (TESTS[type](value)) return value as Types[T];
    const holdsOthers = (type === "list of strings" && isList(value)) || (type === "map of strings" && isMap(value));
    const member = holdsOthers ? Object.entries(value).find(([, item]) => typeof item !== "string") : undefined;
    if (holdsOthers && member) {
      const which = isList(value) ? `item ${Number(member[0]) + 1}` : `"${member[0]}"`;
      const at = placeOfEntry(value, member[0], "value");
      this.reject(key, `must be a ${type}, but ${which} is ${describeType(member[1])}`, "Put the value in quotes.", at);
    } else if (value === undefined) this.reject(key, "is missing", `Add "${key}" as a ${type}.`);
    else {
      const needsQuotes = type.endsWith("string") && typeof value !== "object" && value !== "";
      const found = value === "" ? "empty" : describeType(value);
      this.reject(
        key,
        `must be a ${type}, but is ${found}`,
        needsQuotes ? "Put the value in quotes." : `Write a ${type}.`,
      );
    }
    return undefined;
  }

  oneOf<T extends string>(key: string, choices: readonly T[]): T | undefined {
    const value = this.optional(key, "string");
    const choice = choices.find((each) => each === value);
    if (value !== undefined && !choice)
      this.reject(key, `cannot be "${value}"`, `${didYouMean(value, choices)}Use one of ${choices.join(", ")}.`);
    return choice;
  }

  /** `choices` tells the user which keys there are, where a list would be too long. */
  rejectUnknown(known: readonly string[], noun = "key", choices?: string): void {
    const listing = choices ?? `The keys are ${known.filter((key) => key !== "$schema").join(", ")}.`;
    for (const key of Object.keys(this.map).filter((each) => !known.includes(each)))
      this.reject(key, `is an unknown ${noun}`, didYouMean(key, known) + listing);
  }

  /** For a tool that passes over the keys it does not know. With `misspelt`, only those that are near a known one. */
  warnOfUnknown(known: readonly string[], tool: string, which: "all" | "misspelt" = "all"): void {
    const { subject, report } = this.about;
    for (const key of Object.keys(this.map).filter((each) => !known.includes(each) && !each.startsWith("$"))) {
      const guess = didYouMean(key, known);
      if (guess === "" && which === "misspelt") continue;
      const message = `${subject === "" ? "" : `${subject}: `}${tool} passes over the key "${key}"`;
      report(warning("unknown-key", unframed(this.placeOf(key)), message, `${guess}The keys are ${known.join(", ")}.`));
    }
  }

  reject(key: string, fault: string, remedy: string, at = this.placeOf(key)): void {
    const { rule, subject, report } = this.about;
    report(error(rule, at, `${subject === "" ? "" : `${subject}: `}"${key}" ${fault}`, remedy));
  }

  placeOf(key: string): Place {
    return (Object.hasOwn(this.map, key) ? placeOfEntry(this.map, key) : undefined) ?? this.about.at();
  }

  reportingTo(report: Reporter): Fields {
    return new Fields(this.map, { ...this.about, report });
  }

  /** The fields of a map inside this one. */
  nested(map: DataMap, subject: string, at: () => Place): Fields {
    return new Fields(map, { ...this.about, subject, at });
  }
}

/** A string entry as traced text. */
export function tracedEntry(container: object, key: string | number, text: string): Traced {
  return new Traced(text, () => {
    const spelled = markOf(container, key)?.()?.value;
    if (!spelled) return Traced.plain(text).pieces;
    return (text === "" ? Traced.derived("", () => spelled, "reference") : retrace(text, spelled)).pieces;
  });
}

/** The fields of a YAML or JSON source that must be a map. */
export function readFields(file: File, rule: string, report: Reporter, empty?: DataMap): Fields {
  const text = Traced.of(readSource(file, report));
  const at = (): Place => text.slice(0, 1).origin ?? file.tree.pin?.() ?? { path: file.tree.label(file.path), line: 1 };
  const data = parseSource(text, file.path.endsWith(".json") ? "json" : "yaml", file.tree.label(file.path)) ?? empty;
  if (isMap(data)) return new Fields(data, { rule, subject: "", at, report });
  const message = `the document must be a map, but is ${describeType(data ?? null)}`;
  return fail(rule, at(), message, "Write it as `key: value` lines, or delete the file.");
}
