import { committedContent, type Content, textOf } from "../../core/content";
import { attempt, ignoreErrors } from "../../core/diagnostic";
import { dataEqual, get, isContainer, isList, isMap, type Mark, markOf } from "../../core/formats/data";
import { scalarFits } from "../../core/formats/fit";
import { formatOf, tryParse } from "../../core/formats/parse";
import { groupBy } from "../../core/lazy";
import { BOM, encodeLossless, trimTrailing } from "../../core/text/encoding";
import { holdsUnknown } from "../../core/text/placeholders";
import { textFits } from "./equivalence";
import { removeEntries } from "./remove-parts";

/** The smallest part of a shared file that has one owner: a key's plain value, an item of a list, or a marked block. */
export interface Part {
  readonly kind: "key" | "item" | "block";
  /** The keys that lead to it, or a block's two markers. */
  readonly place: readonly string[];
  readonly value: unknown;
  readonly isOurs: boolean;
  /** For a part of ours: how many of the keys that lead to it are people's. */
  readonly theirDepth: number;
  /** For a part of ours: the path of the source that wrote it. */
  readonly source?: string | undefined;
}

function isMarked(mark: Mark | undefined, part: "key" | "value"): boolean {
  return mark?.()?.[part].pieces.some(({ origin, form }) => origin && form !== "layout") ?? false;
}

function isWhollyOurs(container: object, key: string): boolean {
  const value = get(container, key);
  const keys = isContainer(value) ? Object.keys(value) : [];
  if (keys.length > 0) return keys.every((inner) => isWhollyOurs(value as object, inner));
  const mark = markOf(container, key);
  return (
    isMarked(mark, "value") ||
    (mark?.()?.value.origin !== undefined && !isMap(container)) ||
    (isMap(container) && isMarked(mark, "key"))
  );
}

function sourceOf(container: object, key: string | number): string | undefined {
  const spelling = markOf(container, key)?.();
  return (spelling?.value.origin ?? spelling?.key.origin)?.source.path;
}

function dataParts(map: object, above: readonly string[], theirDepth: number): Part[] {
  return Object.keys(map).flatMap((key): Part[] => {
    const value = get(map, key);
    const place = [...above, key];
    const depth = isMarked(markOf(map, key), "key") ? theirDepth : place.length;
    if (!isContainer(value) || Object.keys(value).length === 0) {
      return [{ kind: "key", place, value, isOurs: isWhollyOurs(map, key), theirDepth, source: sourceOf(map, key) }];
    }
    if (!isList(value)) return dataParts(value, place, depth);
    return value.map((item, index) => ({
      kind: "item",
      place,
      value: item,
      isOurs: isWhollyOurs(value, String(index)),
      theirDepth: depth,
      source: sourceOf(value, index),
    }));
  });
}

function blockIn(text: string, [opening = "", closing = ""]: readonly string[]): string | undefined {
  const start = text.indexOf(opening);
  const end = start === -1 ? -1 : text.indexOf(closing, start);
  return end === -1 ? undefined : text.slice(start, end + closing.length);
}

export function partsOf(path: string, content: Content | undefined): Part[] {
  const format = formatOf(path);
  if (!content) return [];
  if (!format) {
    const places = (content.blocks ?? []).map(({ opening, closing }) => [opening, closing]);
    return places.map((place) => ({
      kind: "block",
      place,
      value: blockIn(textOf(content), place),
      isOurs: true,
      theirDepth: 0,
    }));
  }
  const text = content.traced().slice(textOf(content).startsWith(BOM) ? 1 : 0);
  const data = attempt(ignoreErrors, () => tryParse(text, format, path))?.data;
  return isMap(data) ? dataParts(data, [], 0) : [];
}

export const placeKey = ({ kind, place }: Part): string => JSON.stringify([kind, place]);

/** A search for the part among `parts` that equals a committed one. */
export function finderAmong(parts: readonly Part[]): (committed: Part) => Part | undefined {
  const isText = ({ value }: Part): boolean => typeof value === "string" && !holdsUnknown(value);
  // A list of rules may be long, so plain texts are looked up and only the rest is searched.
  const byKey = groupBy(parts, (part) => (isText(part) ? partKey(part) : placeKey(part)));
  return (committed) =>
    (typeof committed.value === "string" ? byKey.get(partKey(committed))?.[0] : undefined) ??
    byKey.get(placeKey(committed))?.find(({ value }) => dataEqual(value, committed.value, scalarFits));
}

/** The blocks of `former` that `committed` still holds as they were rendered, and that no render has now. */
export function staleBlocks(path: string, former: Content, now: Content | undefined, committed: Content): Part[] {
  const current = new Set(partsOf(path, now).map(placeKey));
  const text = textOf(committed).replaceAll("\r\n", "\n");
  return partsOf(path, former).filter((part) => {
    const held = part.kind === "block" && !current.has(placeKey(part)) ? blockIn(text, part.place) : undefined;
    return held !== undefined && textFits(path, String(part.value).replaceAll("\r\n", "\n"), held);
  });
}

function withoutBlock(text: string, { place }: Part): string {
  const block = blockIn(text, place) ?? "";
  const before = text.slice(0, text.indexOf(block));
  const after = text.slice(text.indexOf(block) + block.length);
  const rest = after.replace(/^(?:\r?\n){1,2}/, "");
  return rest === "" && before !== ""
    ? trimTrailing(before, "\r\n") + (before.endsWith("\r\n") ? "\r\n" : "\n")
    : before + rest;
}

/** The committed file without these parts. Nothing if nothing else is left. */
export function removeParts(path: string, committed: Content, parts: readonly Part[]): Content | undefined {
  const format = formatOf(path);
  const text = format
    ? removeEntries(path, textOf(committed), format, parts)
    : parts.reduce(withoutBlock, textOf(committed));
  if (text.trim() === "") return undefined;
  const bytes = encodeLossless(text);
  return committedContent(() => bytes, committed.executable);
}

export function partKey(part: Part): string {
  return placeKey(part) + JSON.stringify(part.value);
}

export function wholeFileKey(content: Content): string {
  return content.bytes().toString("latin1");
}

/**
 * Keys for what a render owns: its parts of a shared file, or else all of it. A part with an unknown is left out,
 * because once its reference is gone, nothing would tell a report to hide the value.
 */
export function ownedParts(path: string, content: Content): string[] {
  const keys = content.shared
    ? partsOf(path, content)
        .filter(({ isOurs }) => isOurs)
        .map(partKey)
    : [wholeFileKey(content)];
  return keys.filter((key) => !holdsUnknown(key));
}
