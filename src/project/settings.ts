import { attempt, fail, type Reporter, type Severity } from "../core/diagnostic";
import { itemsOf, listOf, placeOfEntry } from "../core/formats/data";
import { Fields, readFields } from "../core/formats/fields";
import { dialectsOf, type Generator } from "../core/generator";
import { LEVELS, type Settings, SETTINGS_FILE } from "../core/settings";
import type { Tree } from "../core/tree";
import { manualPage } from "../core/version";
import { RULES } from "../lint/rules";
import { REFERENCE_KINDS } from "../references/kinds";

export const LINT_LEVELS: readonly (Severity | "off")[] = ["off", "note", "warning", "error"];
const LONGEST_PATTERN = 1000;

const PATTERNS = {
  type: "array",
  items: { type: "string", minLength: 1, maxLength: LONGEST_PATTERN, not: { pattern: "^!([^(]|$)" } },
  default: [],
};

/** The published JSON Schema: our own keys, and each generator's. `npm run docs` writes it to `schemas/`. */
export function settingsSchema(generators: readonly Generator[]): {
  readonly properties: object;
  readonly [keyword: string]: unknown;
} {
  const properties = {
    $schema: { type: "string", description: "The path of this schema, for editors." },
    ignore: {
      ...PATTERNS,
      description:
        "Globs (picomatch, dotfiles included) for agent files to leave alone, hand-written or generated. They get no check, and are never written or deleted.",
    },
    strict: { type: "boolean", default: false, description: "Count `formatting` and `unmanaged` files as drift." },
    dialect: {
      enum: dialectsOf(generators).map(({ id }) => id),
      description: `Follow ${dialectsOf(generators)
        .map(({ id, follows }) => `${follows} (\`${id}\`)`)
        .join(" or ")}. If unset, it is chosen from the files.`,
    },
    ...Object.fromEntries(generators.flatMap(({ settings }) => Object.entries(settings.schema))),
    references: {
      enum: LEVELS,
      default: "warn",
      description: "What a stale reference does: nothing (`off`), a warning (`warn`), or fail like drift (`error`).",
    },
    "reference-kinds": {
      type: "object",
      default: {},
      description:
        "A kind of reference, to `off`, `warn` or `error`. At `error`, its less certain findings fail and are rewritten too.",
      propertyNames: { enum: REFERENCE_KINDS.map(({ id }) => id) },
      additionalProperties: { enum: LEVELS },
    },
    "ignore-references": {
      ...PATTERNS,
      description: "Globs for the names that are never stale, as the agent files write them.",
    },
    "agent-files": {
      ...PATTERNS,
      description:
        "Globs for more pages of Markdown or text that agents read, to be checked for references and linted.",
    },
    lint: {
      type: "object",
      default: {},
      description: "A lint rule's id, to `off`, `note`, `warning` or `error`.",
      propertyNames: { enum: RULES.map(({ id }) => id) },
      additionalProperties: { enum: LINT_LEVELS },
    },
  };
  const $schema = "http://json-schema.org/draft-07/schema#";
  return { $schema, title: SETTINGS_FILE, type: ["object", "null"], additionalProperties: false, properties };
}

function readPatterns(fields: Fields, key: string): string[] {
  const patterns = fields.optional(key, "list of strings") ?? [];
  const usable = itemsOf(patterns).filter(({ value }, index) => {
    const pattern = String(value);
    const isUsable = pattern !== "" && pattern.length <= LONGEST_PATTERN && !/^!(?!\()/.test(pattern);
    const remedy = "Write a glob for what is meant; `!` would match everything else.";
    if (!isUsable)
      fields.reject(key, `has an empty, negated or overlong pattern`, remedy, placeOfEntry(patterns, index));
    return isUsable;
  });
  return listOf(usable) as string[];
}

/** A map from the ids of rules or kinds to their levels. `page` of the manual lists them. */
function readLevels<L extends string>(
  fields: Fields,
  key: string,
  known: readonly { readonly id: string }[],
  levels: readonly L[],
  noun: string,
  page: string,
): Map<string, L | "off"> {
  const map = fields.optional(key, "map");
  if (!map) return new Map();
  const own = fields.nested(map, key, () => fields.placeOf(key));
  own.rejectUnknown(
    known.map(({ id }) => id),
    noun,
    `The ${noun}s are listed in ${manualPage(page)}.`,
  );
  return new Map(Object.keys(map).map((id) => [id, own.oneOf(id, levels) ?? "off"]));
}

function readFile(tree: Tree, report: Reporter): Fields | undefined {
  if (tree.kind(SETTINGS_FILE) === "file") return readFields({ tree, path: SETTINGS_FILE }, "settings", report, {});
  const misnamed = SETTINGS_FILE.replace(".yml", ".yaml");
  if (tree.list("").has(misnamed))
    fail("settings", { path: misnamed }, "this file is not read", `Rename it to ${SETTINGS_FILE}.`);
  return undefined;
}

/** A file that is missing, or cannot be read, gives the defaults. */
export function readSettings(tree: Tree, generators: readonly Generator[], report: Reporter): Settings {
  const written = attempt(report, () => readFile(tree, report));
  written?.rejectUnknown(Object.keys(settingsSchema(generators).properties));
  const fields = written ?? new Fields({}, { rule: "settings", subject: "", at: () => undefined, report });
  return {
    ignore: readPatterns(fields, "ignore"),
    references: fields.oneOf("references", LEVELS) ?? "warn",
    referenceKinds: readLevels(fields, "reference-kinds", REFERENCE_KINDS, LEVELS, "kind", "references"),
    ignoreReferences: readPatterns(fields, "ignore-references"),
    agentFiles: readPatterns(fields, "agent-files"),
    strict: fields.optional("strict", "boolean") ?? false,
    dialect: fields.oneOf(
      "dialect",
      dialectsOf(generators).map(({ id }) => id),
    ),
    options: new Map(generators.map(({ id, settings }) => [id, settings.read(fields)])),
    lint: readLevels(fields, "lint", RULES, LINT_LEVELS, "rule", "lint"),
  };
}
