import type { Ledger } from "../core/generator";
import { libraries } from "../core/libraries";
import { byBytes } from "../core/paths";
import { INSTALLED_FILE } from "./installed";

/** Keeps `files` and `fileHashes` in step with a repair. `plannedBy` gives the outputs of the mold with that source and subpath. */
export function installedLedger(
  plannedBy: (source: string, subpath: string) => ReadonlySet<string> | undefined,
): Ledger {
  const update: Ledger["update"] = (current, written) => {
    const [yaml, text] = [libraries.yaml(), current.toString()];
    const document = yaml.parseDocument(text, { schema: "failsafe" });
    const molds = document.get("molds");
    const before = JSON.stringify(document);
    for (const entry of yaml.isSeq(molds) ? molds.items.filter(yaml.isMap) : []) {
      const [files, hashes, source, subpath] = ["files", "fileHashes", "source", "subpath"].map((key) =>
        entry.get(key),
      );
      const planned = plannedBy(String(source), typeof subpath === "string" ? subpath : "");
      const names = (): string[] => (yaml.isSeq(files) ? files.items.map(String) : []);
      for (const [path, bytes] of written) {
        const isPlanned = planned?.has(path) ?? false;
        if (yaml.isMap(hashes) && (isPlanned || hashes.has(path))) {
          if (bytes) hashes.set(path, libraries.crypto().createHash("sha256").update(bytes).digest("hex"));
          else hashes.delete(path);
        }
        if (!yaml.isSeq(files) || names().includes(path) === isPlanned) continue;
        const next = names().findIndex((name) => byBytes(name, path) >= 0);
        if (isPlanned) files.items.splice(next === -1 ? files.items.length : next, 0, document.createNode(path));
        else if (!bytes) files.items.splice(names().indexOf(path), 1);
      }
    }
    if (document.errors.length > 0 || JSON.stringify(document) === before) return current;
    const listIndent = /^molds:\r?\n( *)- /m.exec(text)?.[1]?.length ?? 0;
    return Buffer.from(
      document.toString({
        lineWidth: 0,
        indentSeq: listIndent > 0,
        indent: listIndent || 2,
        flowCollectionPadding: false,
      }),
    );
  };
  return { path: INSTALLED_FILE, update };
}
