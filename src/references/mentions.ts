import { formatOf } from "../core/formats/parse";
import { remember } from "../core/lazy";
import { enforce } from "../core/limits";
import { ancestorsOf, climbsOut, isAbsolutePath, joinPath, normalisePath } from "../core/paths";
import { lineAt } from "../core/text/origin";
import { Traced } from "../core/text/traced";
import { namesIn } from "./names";
import type { Mention, Name } from "./names/name";
import type { AgentFile } from "./repository";
import { originOf } from "./rewrite";

/** Of a longer text, only the lines that matter are parsed. */
const LONG = 100_000;
const LONGEST_LINE = 5000;

function narrowed(path: string, text: Traced, mayHold: (text: string) => boolean): Traced {
  if (text.text.length <= LONG || formatOf(path)) return text;
  const parts: Traced[] = [];
  let size = 0;
  for (const { 0: line, index } of text.text.matchAll(/^.+/gm)) {
    if (line.length >= LONGEST_LINE || !(/^\s*(?:```|~~~)/.test(line) || mayHold(line))) continue;
    enforce("referenceText", (size += line.length), () => ({ path }));
    parts.push(text.slice(index, index + line.length), Traced.plain("\n\n"));
  }
  return Traced.join(parts);
}

function namesOf({ path, read }: AgentFile, mayHold: (text: string) => boolean): Name[] {
  const [own = [], merged = []] = read().map((text) =>
    mayHold(text.text) ? namesIn(path, narrowed(path, text, mayHold)) : [],
  );
  const known = new Set(own.filter(({ written }) => written.origin).map(({ value }) => value));
  return [...own, ...merged.filter(({ value }) => !known.has(value))];
}

/** What one file names, but for what a remote plugin or mold wrote. `inRoot` gives a source's path from the repository's top. */
export function mentionsIn(
  file: AgentFile,
  mayHold: (text: string) => boolean,
  inRoot: (source: string) => string,
): Mention[] {
  const { path } = file;
  const byLine = new Map<string, Mention[]>();
  const foldersBySource = new Map<string, string[]>();
  return namesOf(file, mayHold).flatMap((name) => {
    const origin = originOf(name);
    const source = origin && inRoot(origin.source.path);
    if (!origin || source === undefined || origin.source.pin || climbsOut(source) || isAbsolutePath(source)) return [];
    const folders = remember(foldersBySource, source, () => [
      ...new Set([...ancestorsOf(path), ...ancestorsOf(source)]),
    ]);
    const neighbours = remember(byLine, `${source}:${lineAt(origin.source, origin.start)}`, () => []);
    const entered =
      name.folder === undefined ? [] : folders.map((folder) => normalisePath(joinPath(folder, name.folder ?? "")));
    const mention = {
      name,
      origin,
      file: path,
      folders: entered.length > 0 ? [...entered, ...folders] : folders,
      neighbours,
    };
    neighbours.push(mention);
    return [mention];
  });
}
