import { textContent } from "../../../core/content";
import { attempt, ignoreErrors, type Reporter, warning } from "../../../core/diagnostic";
import { type Mark, markOf } from "../../../core/formats/data";
import type { Write } from "../../../core/generator";
import { groupBy } from "../../../core/lazy";
import { listed } from "../../../core/text/wording";
import type { DialectContext } from "../../dialects";
import { type Adapter, ADAPTERS } from "../adapters";
import type { Layer } from "../layer";
import { mergeSettings } from "../settings-file";
import { readSettingsSource, type SettingsSource } from "../settings-source";
import { ruleAbsorber } from "./absorb";
import type { PermissionFormat } from "./format";
import { arrangeRules } from "./order";
import { withoutOverriding, withoutShadowed } from "./passes";
import { readRules, type Rule } from "./rules";

export type PermissionSource = SettingsSource<{ readonly rules: readonly Rule[]; readonly whole: Mark }>;

export function readPermissions(layer: Layer, report: Reporter): PermissionSource | undefined {
  return readSettingsSource(layer, "permissions", report, (document) => ({
    rules: withoutShadowed(readRules(document), report),
    whole: () => {
      const key = markOf(document.map, Object.keys(document.map)[0] ?? "")?.()?.key;
      return key && { key, value: key };
    },
  }));
}

function rulesFor({ id }: Adapter, format: PermissionFormat, source: PermissionSource, report: Reporter): Rule[] {
  const { rules } = source.parsed;
  const usable = format.winner === "strictest" ? withoutOverriding(rules, id, report) : rules;
  const byFault = groupBy(usable, (rule) => format.unsupported(rule));
  for (const [fault, skipped] of byFault) {
    if (fault === undefined) continue;
    const message = `${id} cannot express ${fault}, so it does not get ${listed(
      skipped.map(({ pattern }) => `"${pattern}"`),
      3,
    )}`;
    report(warning("permission-skipped", skipped[0]?.at(), message, "If that matters, set it in an overlay."));
  }
  return byFault.get(undefined) ?? [];
}

/** The way to mend the key order of the output at `path`, if its order has meaning. */
export function arrangerFor(path: string): Write["arrange"] {
  const isOrdered = ADAPTERS.some(({ permissions }) => permissions?.path === path && permissions.winner === "last");
  return isOrdered ? (content, reference) => arrangeRules(path, content, reference) : undefined;
}

export function permissionWrites(
  adapter: Adapter,
  layer: Layer,
  source: PermissionSource | undefined,
  { dialect, report }: DialectContext,
): Write[] {
  const format = adapter.permissions;
  if (!format || !source) return [];
  const text = attempt(report, () =>
    format.write(rulesFor(adapter, format, source, report), source.parsed.whole, report),
  );
  if (!text) return [];
  const { path, layering } = format;
  const apply: Write["apply"] = (previous, run) =>
    layering === "file" ? textContent(text) : mergeSettings(path, previous, text, run, dialect);
  const steps = `permission rules of ${layer.name} written for ${adapter.id}`;
  return [
    {
      path,
      inputs: [source.file],
      steps,
      ownsExistingKeys: true,
      apply,
      absorber: ruleAbsorber(format, source.parsed.rules, source.file),
      arrange: arrangerFor(path),
    },
  ];
}

/** Agloom lets a later layer replace an earlier one's deny rules without a word. */
export function warnOfLostDenials(
  adapter: Adapter,
  sources: readonly (PermissionSource | undefined)[],
  report: Reporter,
): void {
  const format = adapter.permissions;
  const present = sources.filter((source) => source !== undefined);
  if (!format || format.layering === "rules" || present.length < 2) return;
  const layers = present
    .map((source) => ({
      ...source,
      denials: rulesFor(adapter, format, source, ignoreErrors).filter(({ action }) => action === "deny"),
    }))
    .filter(({ denials }) => format.layering === "file" || denials.length > 0);
  const last = layers.pop();
  if (!last) return;
  const winner = last.file.tree.label(last.file.path);
  const kept = new Set(last.denials.map(({ pattern }) => pattern));
  for (const { denials } of layers) {
    const lost = denials.filter(({ pattern }) => !kept.has(pattern));
    if (lost.length === 0) continue;
    const message = `${winner} replaces this plugin's rules in ${format.path}, which loses the deny of ${listed(lost.map(({ pattern }) => `"${pattern}"`))}`;
    report(warning("layer-replaced", lost[0]?.at(), message, `Repeat the deny rules in ${winner}.`));
  }
}
