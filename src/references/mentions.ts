import { error, type Reporter } from "../core/diagnostic";
import { formatOf } from "../core/formats/parse";
import { remember } from "../core/lazy";
import { enforce } from "../core/limits";
import { ancestorsOf, climbsOut, isAbsolutePath, joinPath, normalisePath } from "../core/paths";
import { lineAt, locationOf } from "../core/text/origin";
import { Traced } from "../core/text/traced";
import { namesIn } from "./names";
import { isOverlong } from "./names/markdown";
import type { Mention, Name } from "./names/name";
import type { AgentFile } from "./repository";
import { originOf } from "./rewrite";

/** Of a longer text, only the lines that matter are parsed. */
const LONG = 100_000;

function narrowed(path: string, text: Traced, mayHold: (text: string) => boolean): Traced {
  if (text.text.length <= LONG || formatOf(path)) return text;
  const parts: Traced[] = [];
  let size = 0;
  for (const { 0: line, index } of text.text.matchAll(/^.+/gm)) {
    if (isOverlong(line) || !(/^\s*(?:```|~~~)/.test(line) || mayHold(line))) continue;
    enforce("referenceText", (size += line.length), () => ({ path: text.origin?.source.path ?? path }));
    parts.push(text.slice(index, index + line.length), Traced.plain("\n\n"));
  }
  return Traced.join(parts);
}

/** Such a line is not parsed, which has to be said if it may name something. */
function reportOverlongLines(path: string, text: Traced, mayHold: (text: string) => boolean, report: Reporter): void {
  const line = formatOf(path)
    ? undefined
    : [...text.text.matchAll(/^.{200,}/gm)].find(
        ([each]) => isOverlong(each) && /[`@]|\]\(/.test(each) && mayHold(each),
      );
  const origin = line && text.slice(line.index, line.index + 1).origin;
  if (origin && !origin.source.pin)
    report(
      error("limit", locationOf(origin), "this line is too long or too deeply nested to be parsed", "Break it up."),
    );
}

function namesOf({ path, read }: AgentFile, mayHold: (text: string) => boolean, report: Reporter): Name[] {
  const [own = [], merged = []] = read().map((text) => {
    if (!mayHold(text.text)) return [];
    reportOverlongLines(path, text, mayHold, report);
    return namesIn(path, narrowed(path, text, mayHold));
  });
  const known = new Set(own.filter(({ written }) => written.origin).map(({ value }) => value));
  return [...own, ...merged.filter(({ value }) => !known.has(value))];
}

/** What one file names, but for what a remote plugin or mold wrote. `inRoot` gives a source's path from the repository's top. */
export function mentionsIn(
  file: AgentFile,
  mayHold: (text: string) => boolean,
  inRoot: (source: string) => string,
  report: Reporter,
): Mention[] {
  const { path } = file;
  const byLine = new Map<string, Mention[]>();
  const foldersBySource = new Map<string, string[]>();
  return namesOf(file, mayHold, report).flatMap((name) => {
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
