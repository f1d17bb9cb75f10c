import type { Reporter } from "../../../core/diagnostic";
import { isStringList } from "../../../core/formats/data";
import { type Fields, readFields } from "../../../core/formats/fields";
import { libraries } from "../../../core/libraries";
import type { File } from "../../../core/tree";
import { readDeclaration } from "../variables";

export const MANIFEST_FILE = "plugin.yml";

export interface Manifest {
  readonly name: string | undefined;
  /** Absent if the manifest has no `variables` key. */
  readonly variables: ReadonlyMap<string, ReturnType<typeof readDeclaration>> | undefined;
}

const NAME = /^[a-z][a-z0-9]*(?:-[a-z0-9]+)*$/;
const KEYS = ["name", "version", "description", "author", "license", "homepage", "keywords", "variables"];
const LONGEST_NAME = 214;

function checkUrl(fields: Fields, key: string): void {
  const url = fields.optional(key, "string");
  if (url !== undefined && !URL.canParse(url))
    fields.reject(key, "is no URL", "Write it with its scheme, as in https://example.com.");
}

function checkDescription(fields: Fields): void {
  const version = fields.required("version", "string");
  if (version !== undefined && !(/^\d\S*$/.test(version) && libraries.semver().valid(version))) {
    fields.reject("version", `is "${version}", which is no exact version`, "Write it like 1.2.0, without a v.");
  }
  fields.required("description", "non-empty string");
  const map = fields.required("author", "map");
  if (map) {
    const author = fields.nested(map, "author", () => fields.placeOf("author"));
    author.required("name", "non-empty string");
    author.required("email", "non-empty string");
    checkUrl(author, "url");
  }
  fields.optional("license", "non-empty string");
  checkUrl(fields, "homepage");
  const keywords = fields.optional("keywords", "list of strings");
  if (isStringList(keywords) && keywords.includes("")) fields.reject("keywords", "holds an empty string", "Remove it.");
}

function readVariables(fields: Fields): Manifest["variables"] {
  const declared = fields.optional("variables", "map");
  if (!declared) return undefined;
  const entries = fields.nested(declared, "variables", () => fields.placeOf("variables"));
  const variables = Object.keys(declared).map((name) => {
    const map = entries.required(name, "map");
    const variable = entries.nested(map ?? {}, `variable "${name}"`, () => entries.placeOf(name));
    if (map) variable.required("description", "non-empty string");
    return [name, readDeclaration(variable)] as const;
  });
  return new Map(variables);
}

export function readManifest(file: File, report: Reporter): Manifest {
  const fields = readFields(file, "plugin-manifest", report);
  const name = fields.required("name", "string");
  if (name !== undefined && (name.length > LONGEST_NAME || !NAME.test(name))) {
    const remedy = `Use up to ${LONGEST_NAME} lower-case letters, digits and single hyphens, starting with a letter.`;
    fields.reject("name", `is "${name}", which is no valid plugin name`, remedy);
  }
  checkDescription(fields);
  if (!file.tree.pin) fields.warnOfUnknown(KEYS, "Agloom", "misspelt");
  return { name, variables: readVariables(fields) };
}
