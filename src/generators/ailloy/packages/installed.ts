import type { Reporter } from "../../../core/diagnostic";
import { markOf } from "../../../core/formats/data";
import { type Fields, tracedEntry } from "../../../core/formats/fields";
import type { Origin } from "../../../core/text/origin";
import type { Traced } from "../../../core/text/traced";
import type { Tree } from "../../../core/tree";
import type { PackageKind } from "../manifest";
import { entriesOf, readYamlFields, textField } from "../yaml/documents";

export const INSTALLED_FILE = ".ailloy/installed.yaml";
export const LOCK_FILE = "ailloy.lock";

/** What Ailloy recorded of a mold, ingot or ore. */
export interface Recorded {
  readonly kind: PackageKind;
  readonly name: string;
  readonly source: string;
  readonly subpath: string;
  readonly version: string | undefined;
  readonly commit: string | undefined;
  readonly alias: string | undefined;
  readonly isDirect: boolean;
  readonly files: readonly string[];
  readonly valueFiles: readonly string[];
  readonly set: readonly Traced[];
  readonly withWorkflows: boolean;
  readonly pin: () => Origin | undefined;
}

function readRecord(kind: PackageKind, entry: Fields): Recorded[] {
  const source = entry.required("source", "non-empty string");
  const options = entry.nested(entry.optional("castOptions", "map") ?? {}, "castOptions", () =>
    entry.placeOf("castOptions"),
  );
  const set = options.optional("setOverrides", "list of strings") ?? [];
  // A short commit id may be all digits, which YAML would read as a number.
  const commit =
    typeof entry.map.commit === "string" || !entry.has("commit")
      ? textField(entry, "commit")
      : markOf(entry.map, "commit")?.()?.value.text;
  if (source === undefined) return [];
  return [
    {
      kind,
      source,
      commit: commit || undefined,
      name: textField(entry, "name") ?? "",
      subpath: textField(entry, "subpath") ?? "",
      version: textField(entry, "moldVersion") ?? textField(entry, "version"),
      alias: textField(entry, "alias") || undefined,
      isDirect: textField(entry, "installedAs") !== "transitive",
      files: entry.optional("files", "list of strings") ?? [],
      valueFiles: options.optional("valueFiles", "list of strings") ?? [],
      set: set.map((text, index) => tracedEntry(set, index, text)),
      withWorkflows: options.optional("withWorkflows", "boolean") ?? false,
      pin: () => markOf(entry.map, entry.has("commit") ? "commit" : "source")?.()?.key.origin,
    },
  ];
}

/** The entries of `installed.yaml` or of the lock, which share their layout. */
export function readRecords(tree: Tree, path: string, report: Reporter): Recorded[] {
  if (tree.kind(path) !== "file") return [];
  const document = readYamlFields({ tree, path }, report);
  return (["mold", "ingot", "ore"] as const).flatMap((kind) =>
    entriesOf(document, `${kind}s`).flatMap((entry) => readRecord(kind, entry)),
  );
}

export function persistedValuesPath({ source, subpath }: Recorded): string {
  return `.ailloy/flux/${(subpath === "" ? source : `${source}/${subpath}`).replace(/[^A-Za-z0-9.-]+/g, "_")}.yaml`;
}
