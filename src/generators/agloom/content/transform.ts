import { attempt, type Diagnostic, fail, Problem } from "../../../core/diagnostic";
import { assign, type DataMap, describeType, get, isMap, placeOfEntry } from "../../../core/formats/data";
import { lazy } from "../../../core/lazy";
import type { Traced } from "../../../core/text/traced";
import { join, split } from "./document";
import { filterSections, findSections } from "./sections";

function mapAt(container: DataMap, key: string, name: string, example: string): DataMap | undefined {
  const value = get(container, key);
  if (value === undefined || isMap(value)) return value;
  const message = `${name} must be a map, but is ${describeType(value)}`;
  return fail("override", placeOfEntry(container, key), message, `Write it like \`${example}\`, or remove it.`);
}

/** Parses a source once, and gives its text for each adapter. Adapters that it does not single out share one text. */
export function transformer(source: Traced, allowedSections?: readonly string[]): (adapterId: string) => Traced {
  const document = split(source);
  const errors: Diagnostic[] = [];
  const collect = (found: Diagnostic): void => void errors.push(found);
  const overrides = attempt(collect, () =>
    mapAt(document.data, "override", "override", "override: { claude: { model: opus } }"),
  );
  const sections = attempt(collect, () => findSections(document.body, allowedSections)) ?? [];
  if (errors.length > 0) throw new Problem(errors);

  const textFor = (adapterId: string, override: DataMap | undefined): Traced => {
    const data = assign(assign({}, document.data), override ?? {});
    delete data.override;
    return join({ ...document, data, body: filterSections(document.body, sections, adapterId) });
  };
  const common = lazy(() => textFor("", undefined));
  return (adapterId) => {
    const override = overrides && mapAt(overrides, adapterId, `override.${adapterId}`, `${adapterId}: { model: opus }`);
    return override || sections.some(({ opening }) => opening.id === adapterId)
      ? textFor(adapterId, override)
      : common();
  };
}
