import { type Tool, TOOLS } from "../agents/tools";
import { type Diagnostic, diagnostic, type Severity } from "../core/diagnostic";
import type { DataMap } from "../core/formats/data";
import { groupBy } from "../core/lazy";
import type { Settings } from "../core/settings";
import type { Location } from "../core/text/origin";
import { inWords } from "../core/text/wording";
import { type Fault, inlineYaml, type Rule } from "./rule";

export interface Hit extends Fault {
  readonly rule: Rule;
  readonly tool: Tool;
  /** The file that the tool loads. */
  readonly output: string;
  readonly place: Location;
  /** Its source has an `override` key already. */
  readonly hasOverrideKey?: boolean;
}

const GRAVITY: readonly Severity[] = ["note", "warning", "error"];
const MOST_FAULTS = 4;

function unique<T>(items: readonly T[]): T[] {
  return [...new Set(items)];
}

/** The tools' entries go into one `override` block, since a key may appear only once. */
function cureFor(hits: readonly Hit[]): string {
  const changes = hits.flatMap(({ cure }) => (typeof cure === "string" ? [] : [cure]));
  const override: DataMap = {};
  for (const [tool, entries] of changes.flatMap((each) => [...each.override]))
    if (Object.keys(entries).length > 0) override[tool] = { ...(override[tool] as DataMap | undefined), ...entries };
  const moved = unique(changes.flatMap(({ moves }) => moves ?? [])).map((key) => `\`${key}\``);
  const [isMerged, there] = [
    hits.some(({ hasOverrideKey }) => hasOverrideKey),
    moved.length > 0 ? "there" : "to the frontmatter",
  ];
  const addition = isMerged
    ? `merge \`${inlineYaml(override)}\` into its \`override\`.`
    : `add \`override: ${inlineYaml(override)}\` ${there}.`;
  const step =
    moved.length > 0
      ? `Take ${inWords(moved)} out of the frontmatter's top level, and ${addition}`
      : addition.replace(/^./, (first) => first.toUpperCase());
  const unlimited = unique(changes.flatMap((each) => each.unlimited ?? [])).map((tool) => TOOLS[tool].name);
  const caveat =
    unlimited.length > 0
      ? [`In ${inWords(unlimited)} the agent then lacks that restriction, so set one there in its own terms.`]
      : [];
  const sentences = unique(hits.flatMap(({ cure }) => (typeof cure === "string" ? [cure] : []))).slice(0, MOST_FAULTS);
  return [...(changes.length > 0 ? [step] : []), ...caveat, ...sentences].join(" ");
}

export function severityOf({ rule, severity }: Hit, levels: Settings["lint"]): Severity {
  const level = levels.get(rule.id);
  return level === undefined || level === "off" ? (severity ?? rule.severity) : level;
}

/** All that was found of one mistake. */
export interface Mistake extends Diagnostic {
  readonly hits: readonly Hit[];
}

/** It names the tools, and goes by its gravest rule. */
function merged(hits: readonly Hit[], levels: Settings["lint"]): Mistake[] {
  const gravityOf = (hit: Hit): number => GRAVITY.indexOf(severityOf(hit, levels));
  const [gravest] = hits.toSorted((a, b) => gravityOf(b) - gravityOf(a));
  if (!gravest) return [];
  const faults = Array.from(
    groupBy(hits, ({ inList, what }) => inList?.sentence ?? what),
    ([sentence, same]) => {
      const items = unique(same.flatMap(({ inList }) => inList?.item ?? []));
      return items.length > 1 ? sentence.replace("…", () => inWords(items)) : (same[0]?.what ?? sentence);
    },
  );
  const effects = Array.from(
    groupBy(hits, ({ effect }) => effect),
    ([effect, same]) => `${inWords(unique(same.map(({ tool }) => TOOLS[tool].name)))} ${effect}`,
  );
  const rest = faults.length > MOST_FAULTS ? [`${faults.length - MOST_FAULTS} more of this kind`] : [];
  const message = `${[...faults.slice(0, MOST_FAULTS), ...rest].join("; ")}, so ${effects.join(", and ")}`;
  return [{ ...diagnostic(severityOf(gravest, levels), gravest.rule.id, gravest.place, message, cureFor(hits)), hits }];
}

/** One mistake for each rule and source line, or for each topic and source, however many tools it reaches. */
export function mistakesAmong(hits: readonly Hit[], levels: Settings["lint"]): Mistake[] {
  const groups = groupBy(hits, ({ rule, topic, place }) => `${topic ?? `${rule.id} ${place.line}`} ${place.path}`);
  return [...groups.values()].flatMap((same) => merged(same, levels));
}
