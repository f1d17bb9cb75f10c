import { attempt, fail, ignoreErrors, type Reporter } from "../../core/diagnostic";
import { type DataMap, type Mark, markOf } from "../../core/formats/data";
import type { Fields } from "../../core/formats/fields";
import type { Origin, Place } from "../../core/text/origin";
import type { Tree } from "../../core/tree";
import { entriesOf, readYamlFields, textField } from "./yaml/documents";

export const PACKAGE_KINDS = ["ore", "ingot", "mold"] as const;
export type PackageKind = (typeof PACKAGE_KINDS)[number];

export interface Dependency {
  readonly kind: PackageKind;
  readonly reference: string;
  readonly version: string | undefined;
  readonly alias: string | undefined;
  readonly with: DataMap;
  readonly pin: () => Origin | undefined;
}

export interface Mold {
  readonly tree: Tree;
  readonly name: string;
  /** All of `mold.yaml`. */
  readonly fields: Fields;
  readonly defaults: readonly { readonly name: string; readonly value: string; readonly mark: Mark | undefined }[];
  readonly dependencies: readonly Dependency[];
}

function readDependency(entry: Fields): Dependency[] {
  const [kind, rival] = PACKAGE_KINDS.filter((each) => entry.has(each));
  if (kind === undefined || rival !== undefined)
    entry.reject(rival ?? "mold", "must be the only one of ore, ingot and mold", "Name exactly one.");
  const reference = kind && entry.required(kind, "non-empty string");
  if (!kind || reference === undefined) return [];
  const pin = (): Origin | undefined => markOf(entry.map, entry.has("version") ? "version" : kind)?.()?.key.origin;
  return [
    {
      kind,
      reference,
      version: textField(entry, "version"),
      alias: textField(entry, "as") || undefined,
      with: entry.optional("with", "map") ?? {},
      pin,
    },
  ];
}

export function readMold(tree: Tree, at: () => Place, report: Reporter): Mold {
  if (tree.kind("mold.yaml") !== "file")
    fail("mold", at(), `${tree.label("mold.yaml")} does not exist`, "Name the folder that holds mold.yaml.");
  const fields = readYamlFields({ tree, path: "mold.yaml" }, report);
  const defaults = entriesOf(fields, "flux").flatMap((entry) => {
    const name = textField(entry, "name");
    const value = textField(entry, "default");
    return name && value ? [{ name, value, mark: markOf(entry.map, "default") }] : [];
  });
  return {
    tree,
    name: textField(fields, "name") ?? "",
    fields,
    defaults,
    dependencies: entriesOf(fields, "dependencies").flatMap(readDependency),
  };
}

/** One text field of a package's manifest, or nothing if the manifest is missing or broken. */
export function manifestField(tree: Tree, kind: PackageKind, key: string): string | undefined {
  return (
    attempt(ignoreErrors, () => textField(readYamlFields({ tree, path: `${kind}.yaml` }, ignoreErrors), key)) ||
    undefined
  );
}
