import { locate, type Spot } from "../../../core/formats/locate";
import type { ToolRecord } from "../../../core/generator";
import { libraries } from "../../../core/libraries";
import { byBytes } from "../../../core/paths";
import { sha256 } from "../../../core/text/hash";
import { needsQuotes } from "../yaml/scalars";
import { INSTALLED_FILE } from "./installed";

type Splice = readonly [start: number, end: number, text: string];

function spelled(text: string): string {
  return needsQuotes(text) || /[\n,[\]{}]/.test(text) ? JSON.stringify(text) : text;
}

function scalarAt(text: string, spot: Spot | undefined): string {
  return spot ? String(libraries.yaml().parse(text.slice(...spot.value), { schema: "failsafe" })) : "";
}

/** Writes a list or a map anew, in the style and at the indent that it has, so that no other byte changes. */
function rewritten(
  text: string,
  { value: [start, end] }: Spot,
  members: readonly string[],
  brackets: "[]" | "{}",
): Splice {
  if (members.length === 0 || text[start] === brackets[0])
    return [
      start,
      end,
      `${members.length === 0 ? "  " : ""}${brackets.charAt(0)}${members.join(", ")}${brackets.charAt(1)}`,
    ];
  const indent = text.slice(text.lastIndexOf("\n", start) + 1, start);
  return [
    start,
    end,
    members
      .map((member) => (brackets === "[]" ? `- ${member}` : member))
      .join(`${text.includes("\r\n") ? "\r\n" : "\n"}${indent}`),
  ];
}

function splicesFor(
  text: string,
  entry: Spot,
  planned: ReadonlySet<string>,
  written: ReadonlyMap<string, Buffer | undefined>,
): Splice[] {
  const filesSpot = entry.children.get("files");
  const hashesSpot = entry.children.get("fileHashes");
  const files = new Set(Array.from(filesSpot?.children.values() ?? [], (spot) => scalarAt(text, spot)));
  const hashes = new Map(Array.from(hashesSpot?.children ?? [], ([path, spot]) => [path, text.slice(...spot.value)]));
  const own = [...written].filter(([path]) => planned.has(path) || files.has(path) || hashes.has(path));
  for (const [path, bytes] of own) {
    if (bytes) hashes.set(path, spelled(sha256(bytes)));
    else hashes.delete(path);
    // A blank that now renders empty loses its file, but stays listed.
    if (planned.has(path)) files.add(path);
    else if (!bytes) files.delete(path);
  }
  const pairs = [...hashes].sort(([a], [b]) => byBytes(a, b)).map(([path, hash]) => `${spelled(path)}: ${hash}`);
  const splices = [
    filesSpot && rewritten(text, filesSpot, [...files].sort(byBytes).map(spelled), "[]"),
    hashesSpot && rewritten(text, hashesSpot, pairs, "{}"),
  ];
  return splices.filter((splice) => splice !== undefined).filter(([start, end]) => own.length > 0 && start < end);
}

/** Keeps `files` and `fileHashes` in step with a repair. `plannedBy` gives the outputs of the mold with that source and subpath. */
export function installedRecord(plannedBy: (source: string, subpath: string) => ReadonlySet<string>): ToolRecord {
  const update: ToolRecord["update"] = (current, written) => {
    const text = current.toString();
    const splices = [...(locate(text, "yaml")?.children.get("molds")?.children.values() ?? [])].flatMap((entry) => {
      const planned = plannedBy(
        scalarAt(text, entry.children.get("source")),
        scalarAt(text, entry.children.get("subpath")),
      );
      return splicesFor(text, entry, planned, written);
    });
    const lastFirst = splices.sort(([a], [b]) => b - a);
    return splices.length === 0
      ? current
      : Buffer.from(lastFirst.reduce((all, [start, end, part]) => all.slice(0, start) + part + all.slice(end), text));
  };
  return { path: INSTALLED_FILE, update };
}
