import { attempt, fail, isError, type Reporter } from "../../core/diagnostic";
import { type Fields, readFields } from "../../core/formats/fields";
import { placeOf } from "../../core/source";
import type { File } from "../../core/tree";
import type { Layer } from "./layer";

export interface SettingsSource<T> {
  readonly file: File;
  readonly parsed: T;
}

/** A layer's `mcp` or `permissions` source, as `.yml` or `.json`. Nothing if it is absent or has errors. */
export function readSettingsSource<T>(
  { sources: tree }: Layer,
  stem: "mcp" | "permissions",
  report: Reporter,
  parse: (document: Fields) => T,
): SettingsSource<T> | undefined {
  const faults: unknown[] = [];
  const noting: Reporter = (found) => {
    if (isError(found)) faults.push(found);
    report(found);
  };
  const source = attempt(noting, () => {
    const [path, second] = [`${stem}.yml`, `${stem}.json`].filter((name) => tree.kind(name) === "file");
    if (path === undefined) return undefined;
    const file = { tree, path };
    if (second)
      fail(stem, placeOf(file), `both ${tree.label(path)} and ${tree.label(second)} exist`, "Keep one of them.");
    return { file, parsed: parse(readFields(file, stem, noting)) };
  });
  return faults.length > 0 ? undefined : source;
}
