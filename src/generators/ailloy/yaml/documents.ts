import { fail, type Reporter, warning } from "../../../core/diagnostic";
import { type DataMap, describeType, isMap } from "../../../core/formats/data";
import { Fields } from "../../../core/formats/fields";
import { placeOfFault, SyntaxFault, syntaxRemedy } from "../../../core/formats/parse";
import { placeOf, readSource } from "../../../core/source";
import type { Place } from "../../../core/text/origin";
import { Traced } from "../../../core/text/traced";
import type { File } from "../../../core/tree";
import { formatValue } from "../template/format";
import { dataOf } from "./node";
import { parseYaml } from "./parse";

/** One of Ailloy's YAML files, as data with marks. */
export function readYaml(file: File, report: Reporter): unknown {
  const source = readSource(file, report, "keep");
  // YAML takes a lone CR for a line end, and our parser would not.
  const text = Traced.of({ ...source, text: source.text.replace(/\r(?!\n)/g, "\n") });
  if (/^\ufeff[^\s#-]/.test(text.text) && !text.text.startsWith("apiVersion", 1)) {
    const message = "Ailloy takes the byte-order mark (BOM) for part of the first key, so that key is lost";
    report(warning("encoding", text.slice(0, 1).origin, message, "Save the file as UTF-8 without a BOM."));
  }
  try {
    return dataOf(parseYaml(text, () => placeOf(file)));
  } catch (thrown) {
    if (!(thrown instanceof SyntaxFault)) throw thrown;
    return fail(
      "syntax",
      placeOfFault(text, thrown) ?? placeOf(file),
      `invalid YAML: ${thrown.message}`,
      syntaxRemedy(text.text),
    );
  }
}

export function readYamlMap(file: File, report: Reporter): DataMap {
  const data = readYaml(file, report) ?? {};
  const message = `${file.tree.label(file.path)} must hold a map, but holds ${describeType(data)}`;
  return isMap(data) ? data : fail("mold", placeOf(file), message, "Write it as `key: value` lines.");
}

/** A file that need not exist. */
export function readOptionalMap(file: File, report: Reporter): DataMap {
  return file.tree.kind(file.path) === "file" ? readYamlMap(file, report) : {};
}

export function readYamlFields(file: File, report: Reporter): Fields {
  return new Fields(readYamlMap(file, report), {
    rule: "mold",
    subject: "",
    at: () => placeOf(file),
    report,
    nullIsAbsent: true,
  });
}

/** Ailloy reads any scalar into a text field, in its printed form. */
export function textField(fields: Fields, key: string): string | undefined {
  const value = fields.has(key) ? fields.map[key] : undefined;
  return value === undefined || typeof value === "object" ? fields.optional(key, "string") : formatValue(value);
}

/** The fields of each map in a list. */
export function entriesOf(fields: Fields, key: string): Fields[] {
  const list = fields.optional(key, "list") ?? [];
  const items = fields.nested(list as unknown as DataMap, key, () => fields.placeOf(key));
  return list.flatMap((item, index) => {
    const at = (): Place => items.placeOf(String(index));
    if (!isMap(item))
      fields.reject(
        key,
        `must hold maps, but holds ${describeType(item)}`,
        "Write each entry as `- key: value`.",
        at(),
      );
    return isMap(item) ? [fields.nested(item, key, at)] : [];
  });
}
