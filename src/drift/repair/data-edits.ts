import { type DataEdit, diffLists } from "../../core/formats/changes";
import { get, isContainer, isList, markOf } from "../../core/formats/data";
import { type Route, SourceDocument } from "../../core/formats/edit";
import { groupBy, remember } from "../../core/lazy";
import type { Source, SourceEdit } from "../../core/text/origin";
import type { Traced } from "../../core/text/traced";
import { CannotAdopt, editable, refuseReference } from "./cannot-adopt";

/** A value as its source must spell it: with the references that the old one had. */
function withReferencesOf(old: Traced | undefined, value: unknown): unknown {
  if (isList(value)) return value.map((item) => (typeof item === "string" ? restore(item, old, false) : item));
  return typeof value === "string" ? restore(value, old, true) : value;
}

function restore(text: string, old: Traced | undefined, needsAll: boolean): string {
  const references = groupBy(
    (old?.pieces ?? []).filter(({ form }) => form === "reference"),
    ({ origin }) => origin?.start,
  );
  let at = 0;
  let result = "";
  for (const pieces of references.values()) {
    const origin = editable(pieces[0]?.origin);
    const value = pieces.map((piece) => piece.text).join("");
    const found = value === "" ? -1 : text.indexOf(value, at);
    if (found === -1 && needsAll && pieces[0]) refuseReference(pieces[0]);
    if (found === -1) continue;
    result += text.slice(at, found) + origin.source.text.slice(origin.start, origin.end);
    at = found + value.length;
  }
  return result + text.slice(at);
}

/** Makes changes to a render's data in the YAML or JSON that each entry came from. */
export class DataEditor {
  private readonly documents = new Map<Source, SourceDocument | undefined>();

  /** `data` is parsed from the traced render, so its entries know their origins. */
  constructor(private readonly data: unknown) {}

  /** Whether the entry came from data, and not from the body of a Markdown source. */
  isFromData(place: readonly string[]): boolean {
    return this.find(place) !== undefined;
  }

  edit({ place, before, after }: DataEdit): SourceEdit[] {
    if (before === undefined) return [this.add(place, after)];
    const found = this.find(place);
    if (!found) throw new CannotAdopt("part of the edit is in data that no source entry makes");
    const { document, route, spelled } = found;
    if (after === undefined) return [document.remove(route)];
    const own = document.dataAt(route);
    if (isContainer(own) !== isContainer(before) || (isList(before) && (!isList(own) || own.length !== before.length)))
      throw new CannotAdopt("its source has that data in another shape");
    if (
      !isList(before) ||
      !isList(after) ||
      after.length === 0 ||
      (document.isInline(route) && after.length !== before.length)
    )
      return [document.replace(route, withReferencesOf(spelled, after))];
    return diffLists(before, after).flatMap(({ aStart, aEnd, bStart, bEnd }) =>
      Array.from({ length: Math.max(aEnd - aStart, bEnd - bStart) }, (_, step) => {
        const [index, value] = [String(aStart + step), after[bStart + step]];
        if (aStart + step >= aEnd) return document.insert(route, aEnd, { value });
        if (bStart + step >= bEnd) return document.remove([...route, index]);
        return document.replace([...route, index], withReferencesOf(this.find([...place, index])?.spelled, value));
      }),
    );
  }

  /** A new key joins its siblings. Of those, the least nested are the ones that all adapters share. */
  private add(place: readonly string[], value: unknown): SourceEdit {
    const parent = place.slice(0, -1);
    const siblings = Object.keys(parent.reduce(get, this.data) ?? {}).flatMap((key) => {
      const found = this.find([...parent, key]);
      return found?.route.at(-1) === key ? [found] : [];
    });
    const last = siblings.sort((a, b) => b.route.length - a.route.length).at(-1);
    if (!last) throw new CannotAdopt("the new key has no place in a source");
    const route = last.route.slice(0, -1);
    const index = Object.keys(last.document.dataAt(route) ?? {}).indexOf(last.route.at(-1) ?? "") + 1;
    return last.document.insert(route, index, { key: place.at(-1) ?? "", value });
  }

  private find(place: readonly string[]): { document: SourceDocument; route: Route; spelled: Traced } | undefined {
    const parent = place.slice(0, -1).reduce(get, this.data);
    const spelling = isContainer(parent) ? markOf(parent, place.at(-1) ?? "")?.() : undefined;
    const origin = spelling?.key.origin && editable(spelling.key.origin);
    const document = origin && remember(this.documents, origin.source, () => SourceDocument.of(origin.source));
    const route = origin && document?.routeOf(origin);
    return spelling && document && route && { document, route, spelled: spelling.value };
  }
}
