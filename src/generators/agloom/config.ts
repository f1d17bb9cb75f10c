import { attempt, error, type Reporter } from "../../core/diagnostic";
import { isStringList, placeOfEntry } from "../../core/formats/data";
import { Fields, readFields } from "../../core/formats/fields";
import { SETTINGS_FILE } from "../../core/settings";
import { didYouMean } from "../../core/text/wording";
import type { Tree } from "../../core/tree";
import type { DialectContext } from "../dialects";
import { type Adapter, ADAPTERS, inRunningOrder, SELECTABLE_IDS } from "./adapters";

export const SOURCE_FOLDER = ".agloom";
export const CONFIG_FILE = `${SOURCE_FOLDER}/config.yml`;
const ADAPTER_CHOICES = `Choose from ${SELECTABLE_IDS.join(", ")}.`;

export interface AgloomOptions {
  /** The adapters of a project that passes them as flags. The list is marked, so that a bad id can be pointed at. */
  readonly adapters: readonly string[] | undefined;
}

/** Nothing if the file is there but cannot be used. */
export function readConfig(tree: Tree, { report }: DialectContext): Fields | undefined {
  return attempt(report, () =>
    tree.kind(CONFIG_FILE) === "file"
      ? readFields({ tree, path: CONFIG_FILE }, "config", report, {})
      : new Fields({}, { rule: "config", subject: "", at: () => ({ path: CONFIG_FILE }), report }),
  );
}

function validIds(ids: readonly string[], report: Reporter): string[] {
  return ids.filter((id, index) => {
    if (SELECTABLE_IDS.includes(id)) return true;
    const needers = ADAPTERS.filter(({ needs }) => needs === id).map((adapter) => adapter.id);
    const [message, remedy] =
      needers.length > 0
        ? [`"${id}" cannot be listed in adapters`, `Remove it: it runs by itself with ${needers.join(", ")}.`]
        : [`unknown adapter "${id}" in adapters`, didYouMean(id, SELECTABLE_IDS) + ADAPTER_CHOICES];
    report(error("config", placeOfEntry(ids, index), message, remedy));
    return false;
  });
}

function configuredIds(config: Fields, { options, report }: DialectContext<AgloomOptions>): string[] {
  const listed = config.map.adapters;
  if (isStringList(listed) && listed.length > 0) return validIds(listed, report);
  if (config.has("adapters")) config.reject("adapters", "must be a non-empty list of ids", ADAPTER_CHOICES);
  else if (!options.adapters) {
    const remedy = `Add a line such as \`adapters: [claude]\` here, or to ${SETTINGS_FILE} if you pass adapters as flags.`;
    config.reject("adapters", "is missing", remedy);
  }
  return [];
}

export function adaptersOf(config: Fields | undefined, context: DialectContext<AgloomOptions>): Adapter[] {
  const configured = config ? configuredIds(config, context) : [];
  const flagged = context.options.adapters;
  const ids = !flagged ? configured : flagged.includes("all") ? SELECTABLE_IDS : validIds(flagged, context.report);
  // With no usable id an error is already reported. One adapter still runs, to find the errors in the sources too.
  return inRunningOrder(ids.length > 0 ? ids : SELECTABLE_IDS.slice(0, 1));
}
