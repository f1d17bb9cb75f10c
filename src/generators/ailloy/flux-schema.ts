import { attempt, ignoreErrors, type Reporter, unframed, warning } from "../../core/diagnostic";
import { type DataMap, get, isContainer, isList, isMap, placeOfEntry } from "../../core/formats/data";
import { listed } from "../../core/text/wording";
import { valueAt } from "./flux";
import type { Mold } from "./manifest";
import { formatValue } from "./template/format";
import { readYaml } from "./yaml/documents";

const SCHEMA_FILE = "flux.schema.yaml";
const RULE = "flux-schema";

/** What a value of the type must be, if this one is not. Values from `--set` are strings, so the text is what counts. */
function faultOf(entry: unknown, value: unknown): string | undefined {
  const [type, options] = [get(entry, "type"), get(entry, "options")];
  const text = isContainer(value) ? undefined : formatValue(value);
  if (type === "bool") return /^(?:true|false)$/i.test(text ?? "") ? undefined : "true or false";
  if (type === "int") return /^[-+]?\d+$/.test(text ?? "") ? undefined : "a whole number";
  if (type === "list") return isMap(value) ? "a list" : undefined;
  if (type === "string") return text === undefined ? "a string" : undefined;
  const choices =
    type === "select" && isList(options)
      ? options.map((option) => formatValue(isMap(option) ? option.value : option))
      : [];
  return choices.length === 0 || choices.includes(text ?? "") ? undefined : `one of ${listed(choices)}`;
}

/** Ailloy only warns of values that break a mold's schema, and casts all the same. */
export function warnOfBrokenSchema({ tree, fields }: Mold, flux: DataMap, report: Reporter): void {
  const schema =
    tree.kind(SCHEMA_FILE) === "file"
      ? attempt(ignoreErrors, () => readYaml({ tree, path: SCHEMA_FILE }, ignoreErrors))
      : fields.map.flux;
  for (const entry of (isList(schema) ? schema : []).filter(isMap)) {
    const name = typeof entry.name === "string" ? entry.name : "";
    const value = name === "" ? undefined : (valueAt(flux, name) ?? "");
    const keys = name.split(".");
    const parent = keys.length === 1 ? flux : valueAt(flux, keys.slice(0, -1).join("."));
    const expected = value === undefined || value === "" ? undefined : faultOf(entry, value);
    if (value === "" && entry.required === true)
      report(
        warning(
          RULE,
          placeOfEntry(entry, "name"),
          `the mold requires ${name}, which has no value`,
          "Set it in a values file, or with `set`. A default in the schema is never applied.",
        ),
      );
    if (expected !== undefined && isMap(parent))
      report(
        warning(
          RULE,
          unframed(placeOfEntry(parent, keys.at(-1) ?? "") ?? placeOfEntry(entry, "name")),
          `${name} is not ${expected}, as the mold's schema asks`,
          "Correct the value.",
        ),
      );
  }
}
