import { type DataEdit, dataEdits } from "../../core/formats/changes";
import { type DataMap, isList } from "../../core/formats/data";
import { findFrontmatter } from "../../core/formats/frontmatter";
import { formatOf, tryParse } from "../../core/formats/parse";
import { serialise } from "../../core/formats/serialise";
import type { SourceEdit } from "../../core/text/origin";
import type { Traced } from "../../core/text/traced";
import { parsedData } from "../compare/equivalence";
import type { OutputPlan } from "../plan/output-plan";
import { CannotAdopt } from "./cannot-adopt";
import { DataEditor } from "./data-edits";
import { type Side, sourceEditsFor } from "./source-edits";

/** One way to put a file's edits into the sources. It gives nothing if it does not apply, or throws `CannotAdopt`. */
export type Candidate = () => readonly SourceEdit[] | undefined;

const SIDES: readonly Side[] = ["previous", "next"];

function byText(path: string, rendered: Traced, typed: string): Candidate[] {
  return SIDES.map((side) => () => sourceEditsFor(path, rendered, typed, side));
}

/** The frontmatter by its values, whatever their quotes and folds, and the body by its text. */
function byFrontmatter(path: string, rendered: Traced, typed: string): Candidate[] {
  const [ours, theirs] = [findFrontmatter(rendered.text), findFrontmatter(typed)];
  return SIDES.map((side) => () => {
    const before = ours && tryParse(rendered.slice(...ours.block), "frontmatter", path);
    const after = theirs && tryParse(typed.slice(...theirs.block), "frontmatter", path);
    if (!before || !after) return undefined;
    const editor = new DataEditor(before.data);
    const body = rendered.text.slice(0, ours.bodyStart) + typed.slice(theirs.bodyStart);
    return [
      ...dataEdits(before.data, after.data).flatMap((edit) => editor.edit(edit)),
      ...sourceEditsFor(path, rendered, body, side),
    ];
  });
}

/** A Markdown source that became TOML: its frontmatter by its values, and the string that holds its body by its text. */
function byConvertedData(path: string, rendered: Traced, data: unknown, edits: readonly DataEdit[]): Candidate[] {
  return SIDES.map((side) => () => {
    const editor = new DataEditor(data);
    const inBody = edits.filter(({ place, before }) => before !== undefined && !editor.isFromData(place));
    const body = serialise(
      { ...(data as DataMap), ...Object.fromEntries(inBody.map(({ place, after }) => [place.join(), after])) },
      "toml",
    );
    return [
      ...edits.filter((edit) => !inBody.includes(edit)).flatMap((edit) => editor.edit(edit)),
      ...sourceEditsFor(path, rendered, body.text, side),
    ];
  });
}

/** Settings: as much as can be in the entries that they came from, and then more and more of it in an overlay. */
function bySettings(plan: OutputPlan, path: string, data: unknown, edits: readonly DataEdit[]): Candidate[] {
  const overlay = (some: readonly DataEdit[]): readonly SourceEdit[] | undefined =>
    some.length === 0 ? [] : plan.plans.map((each) => each.overlay?.(path, some)).find(Boolean);
  const withOverlay = (own: readonly SourceEdit[], rest: readonly DataEdit[]): ReturnType<Candidate> => {
    const added = overlay(rest);
    return added && [...own, ...added];
  };
  const absorbed: Candidate = () => {
    const taken = plan
      .writesTo(path)
      .findLast(({ absorber }) => absorber)
      ?.absorber?.absorb(edits);
    return taken && taken.edits.length > 0 ? withOverlay(taken.edits, taken.rest) : undefined;
  };
  const editor = new DataEditor(data);
  const split =
    (goesToOverlay: (edit: DataEdit) => boolean): Candidate =>
    () =>
      withOverlay(
        edits.filter((edit) => !goesToOverlay(edit)).flatMap((edit) => editor.edit(edit)),
        edits.filter(goesToOverlay),
      );
  return [
    absorbed,
    split(() => false),
    split(({ before, place }) => before === undefined && place.length === 1),
    split(({ before, after }) => before === undefined || isList(after)),
    split(() => true),
  ];
}

/** The ways to make `rendered` come out as `typed`, the one that changes least first. */
export function candidatesFor(plan: OutputPlan, path: string, rendered: Traced, typed: string): Candidate[] {
  const writes = plan.writesTo(path);
  const objection = writes.at(-1)?.whyNoEdit?.(typed);
  if (objection !== undefined)
    return [
      () => {
        throw new CannotAdopt(objection, true);
      },
    ];
  const format = formatOf(path);
  const read = writes.findLast(({ absorber }) => absorber)?.absorber?.read;
  const asText = byText(path, rendered, typed);
  if (read)
    return bySettings(plan, path, undefined, dataEdits(read(rendered.text), read(typed)))
      .slice(0, 1)
      .concat(asText);
  const head = (text: string): string => text.slice(0, findFrontmatter(text)?.bodyStart ?? 0);
  // With one try only, an edited value must not be taken as text, for its source may quote or fold it otherwise.
  if (!format && !plan.isCheap && head(rendered.text) !== head(typed))
    return [...byFrontmatter(path, rendered, typed), ...asText];
  if (!format) return [...asText, ...byFrontmatter(path, rendered, typed)];
  if (rendered.pieces.every(({ form }) => form === "verbatim" || form === "reference")) return asText;
  const [before, after] = [tryParse(rendered, format, path), parsedData(path, typed)];
  if (!before || !after) return asText;
  const edits = dataEdits(before.data, after.data);
  if (
    writes.at(-1)?.takesOverrides ||
    (plan.isAligned(path) && edits.some(({ before }) => String(before).includes("\n")))
  )
    return [...asText, ...byConvertedData(path, rendered, before.data, edits)];
  return [...bySettings(plan, path, before.data, edits), ...asText];
}
