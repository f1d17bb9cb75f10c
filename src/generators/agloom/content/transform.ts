import { attempt, fail, Problem, warning, type Diagnostic, type Reporter } from "../../../core/diagnostic";
import { assign, describeType, get, isMap, placeOfEntry, type DataMap } from "../../../core/formats/data";
import { lazy } from "../../../core/lazy";
import type { Place } from "../../../core/text/origin";
import type { Traced } from "../../../core/text/traced";
import { didYouMean } from "../../../core/text/wording";
import { ADAPTERS } from "../adapters";
import { join, split, type Document } from "./document";
import { filterSections, findSections, type Section } from "./sections";

function mapAt(container: DataMap, key: string, name: string, example: string): DataMap | undefined {
  const value = get(container, key);
  if (value === undefined || isMap(value)) return value;
  const message = `${name} must be a map, but is ${describeType(value)}`;
  return fail("override", placeOfEntry(container, key), message, `Write it like \`${example}\`, or remove it.`);
}

const TOOL_IDS = ADAPTERS.map(({ id }) => id);

/** An override or a section for no known tool reaches no output. */
function warnOfUnknownTools(
  { data, body }: Document,
  overrides: DataMap | undefined,
  sections: readonly Section[],
  report: Reporter,
): void {
  const warn = (what: string, id: string, at: Place): void => {
    if (at && "source" in at && at.source.pin) return;
    const remedy = `${didYouMean(id, TOOL_IDS)}Use one of ${TOOL_IDS.join(", ")}.`;
    report(warning("near-miss", at, `Agloom passes over this ${what}: "${id}" is no adapter`, remedy));
  };
  for (const id of Object.keys(overrides ?? {}))
    if (!TOOL_IDS.includes(id)) warn("override", id, placeOfEntry(overrides ?? {}, id));
  for (const {
    opening: { id, start, end },
  } of sections)
    if (!TOOL_IDS.includes(id)) warn("agent section", id, body.slice(start, end).origin);
  const misspelt = Object.keys(data).find(
    (key) => key !== "override" && /^over?r?ides?$/i.test(key) && isMap(data[key]),
  );
  if (misspelt !== undefined)
    report(
      warning(
        "unknown-key",
        placeOfEntry(data, misspelt),
        `Agloom does not apply "${misspelt}", and copies it to every tool`,
        'Write "override".',
      ),
    );
}

/** Parses a source once, and gives its text for each adapter. Adapters that it does not single out share one text. */
export function transformer(
  source: Traced,
  report: Reporter,
  allowedSections?: readonly string[],
): (adapterId: string) => Traced {
  const document = split(source);
  const errors: Diagnostic[] = [];
  const collect = (found: Diagnostic): void => void errors.push(found);
  const overrides = attempt(collect, () =>
    mapAt(document.data, "override", "override", "override: { claude: { model: opus } }"),
  );
  const sections = attempt(collect, () => findSections(document.body, allowedSections)) ?? [];
  if (errors.length > 0) throw new Problem(errors);
  warnOfUnknownTools(document, overrides, sections, report);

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
