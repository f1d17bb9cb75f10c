import { type Tool, TOOLS } from "../agents/tools";
import { type Diagnostic, diagnostic, type Severity } from "../core/diagnostic";
import type { DataMap } from "../core/formats/data";
import { groupBy } from "../core/lazy";
import type { Settings } from "../core/settings";
import type { Location } from "../core/text/origin";
import { figure } from "../core/text/wording";
import { type Fault, inlineYaml, type Rule } from "./rule";
import { RULES } from "./rules";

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

function inWords(names: readonly string[]): string {
  return names.length > 1 ? `${names.slice(0, -1).join(", ")} and ${names.at(-1) ?? ""}` : names.join("");
}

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

/** All that was found of one mistake, as one diagnostic that names the tools. It goes by its gravest rule. */
function merged(hits: readonly Hit[], levels: Settings["lint"]): Diagnostic[] {
  const gravityOf = ({ rule, severity }: Hit): number =>
    GRAVITY.findIndex((each) => each === (levels.get(rule.id) ?? severity ?? rule.severity));
  const [gravest] = hits.toSorted((a, b) => gravityOf(b) - gravityOf(a));
  if (!gravest) return [];
  const faults = unique(hits.map(({ what }) => what));
  const effects = Array.from(
    groupBy(hits, ({ effect }) => effect),
    ([effect, same]) => `${inWords(unique(same.map(({ tool }) => TOOLS[tool].name)))} ${effect}`,
  );
  const rest = faults.length > MOST_FAULTS ? [`${faults.length - MOST_FAULTS} more of this kind`] : [];
  const message = `${[...faults.slice(0, MOST_FAULTS), ...rest].join("; ")}, so ${effects.join(", and ")}`;
  return [diagnostic(GRAVITY[gravityOf(gravest)] ?? "note", gravest.rule.id, gravest.place, message, cureFor(hits))];
}

/** One finding for each source and mistake. */
export function findingsOf(hits: readonly Hit[], levels: Settings["lint"]): Diagnostic[] {
  return [...groupBy(hits, ({ rule, topic, place }) => `${topic ?? rule.id} ${place.path}`).values()].flatMap((same) =>
    merged(same, levels),
  );
}

const MOST_REPEATS = 10;

/** A warning that fits file after file for one reason would teach people to ignore lint, so it stands once. */
export function withoutRepeats(findings: readonly Diagnostic[]): Diagnostic[] {
  const toldOnce = new Set(RULES.filter(({ isToldOnce }) => isToldOnce).map(({ id }) => id));
  const runs = groupBy(
    findings.filter(({ rule, severity }) => toldOnce.has(rule) && severity !== "error"),
    ({ rule }) => rule,
  );
  return findings.flatMap((found) => {
    const run = found.severity === "error" ? [] : (runs.get(found.rule) ?? []);
    if (run.length <= MOST_REPEATS) return [found];
    return found === run[0]
      ? [{ ...found, message: `${found.message}. ${figure(run.length - 1)} more files have the same fault` }]
      : [];
  });
}
