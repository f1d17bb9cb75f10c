import { isMap, type Mark, markOf, placeOfEntry } from "../../../core/formats/data";
import type { Fields } from "../../../core/formats/fields";
import { enforce } from "../../../core/limits";
import type { Place } from "../../../core/text/origin";
import { didYouMean } from "../../../core/text/wording";

const SECTIONS = ["shell", "mcp", "file"] as const;
export type Section = (typeof SECTIONS)[number];

export interface Rule {
  readonly section: Section;
  /** Its place in its section. */
  readonly index: number;
  readonly pattern: string;
  readonly action: string;
  /** What rules are compared by. An opaque rule has none. */
  readonly tokens: readonly string[] | undefined;
  readonly mark: Mark;
  readonly at: () => Place;
}

const ACTIONS: Readonly<Record<Section, readonly string[]>> = {
  shell: ["allow", "ask", "deny"],
  mcp: ["allow", "ask", "deny"],
  file: ["deny", "read", "write"],
};

export function shellPrefix(pattern: string): string {
  return pattern.endsWith(" *") ? pattern.slice(0, -2) : pattern;
}

export function serverAndTool({ pattern }: Pick<Rule, "pattern">): [server: string, tool: string] {
  const [server = "", tool = ""] = pattern.split(":");
  return [server, tool];
}

function tokensOf(section: Section, pattern: string): string[] | undefined {
  if (section === "file") return pattern.split("/").filter(Boolean);
  if (section === "shell")
    return shellPrefix(pattern).includes("*") ? undefined : shellPrefix(pattern).split(/\s+/).filter(Boolean);
  const [server, tool] = serverAndTool({ pattern });
  return server === "*" ? undefined : tool === "*" ? [server] : [server, tool];
}

function readSection(document: Fields, section: Section): Rule[] {
  const list = document.optional(section, "list") ?? [];
  enforce("rules", list.length, () => document.placeOf(section));
  return list.flatMap((item, index) => {
    const at = (): Place => placeOfEntry(list, index);
    const reject = (fault: string, remedy: string): [] => {
      document.reject(section, fault, remedy, at());
      return [];
    };
    const [entry, extra] = isMap(item) ? Object.entries(item) : [];
    if (!isMap(item) || !entry || extra) {
      return reject(
        `rule ${index + 1} must be a map with exactly one pattern`,
        'Write each rule as `- "pattern": action`.',
      );
    }
    const [pattern, action] = entry;
    const actions = ACTIONS[section];
    if (typeof action !== "string" || !actions.includes(action)) {
      return reject(
        `rule "${pattern}" has the invalid action ${JSON.stringify(action)}`,
        `Use one of ${actions.join(", ")}.`,
      );
    }
    if (section === "mcp" && pattern.split(":").length !== 2) {
      return reject(`pattern "${pattern}" must have exactly one colon`, "Write it as server:tool.");
    }
    const mark: Mark = () => markOf(item, pattern)?.();
    return [{ section, index, pattern, action, tokens: tokensOf(section, pattern), mark, at }];
  });
}

export function readRules(document: Fields): Rule[] {
  for (const key of Object.keys(document.map)) {
    if (!SECTIONS.some((section) => section === key)) {
      document.reject(key, "is no section", `${didYouMean(key, SECTIONS)}The sections are ${SECTIONS.join(", ")}.`);
    }
  }
  return SECTIONS.flatMap((section) => readSection(document, section));
}
