import type { Role } from "../agents/tool";
import type { Tool } from "../agents/tools";
import type { Severity } from "../core/diagnostic";
import { type DataMap, get, isList, isMap } from "../core/formats/data";
import { holdsUnknown, withReferences } from "../core/text/placeholders";
import type { Traced } from "../core/text/traced";
import type { Surroundings } from "./find";
import type { Subject } from "./subject";

export interface OverrideCure {
  /** What to put under each tool's `override`. */
  readonly override: ReadonlyMap<Tool, DataMap>;
  /** The top-level key that then goes. */
  readonly moves?: string;
  /** The tools that then lack a restriction which that key meant. */
  readonly unlimited?: readonly Tool[];
}

export interface Fault {
  /** An offset into the file, or a piece of it. The default is its start. */
  readonly at?: number | Traced | undefined;
  /** What is wrong. */
  readonly what: string;
  /** What the tool then does, to follow its name. */
  readonly effect: string;
  /** A sentence, or a change to the source's frontmatter. */
  readonly cure: string | OverrideCure;
  /** Faults of one source that share a topic are one mistake, whichever rules found them. */
  readonly topic?: "fields" | "required" | "keys" | undefined;
  /** How several faults of its kind are told as one: their items take the place of `…` in the sentence. */
  readonly inList?: { readonly item: string; readonly sentence: string } | undefined;
  /** Another path, a change to which can bring the fault. */
  readonly dependsOn?: string | undefined;
  /** The path that is not there. If git ignores it a build may make it, and the fault is dropped. */
  readonly absent?: string | undefined;
  /** Where this case is graver or milder than the rule's own severity. */
  readonly severity?: Severity | undefined;
}

/** The project as the tools will find it: rendered files, and hand-written ones where nothing is rendered. */
export interface ToolView {
  readonly paths: readonly string[];
  /** Those of them that are not rendered. */
  readonly written: readonly string[];
  /** Folders that a generator fills, even if it has nothing for them yet. */
  readonly folders: readonly string[];
  subject(path: string): Subject | undefined;
  has(tool: Tool, role: Role): boolean;
  /** The path of the first of Claude Code's agents that was judged under this name. */
  claimAgentName(name: string, path: string): string;
  /** Claude Code's skill with this `name`. */
  skillNamed(name: string): Subject | undefined;
  /** Whether the folder is a Claude Code plugin's, and none in which a tool is started. */
  readonly isPlugin: boolean;
  readonly surroundings: Surroundings;
  inProject(path: string): string;
  /** Any file's text. */
  text(path: string): string | undefined;
  traced(path: string): Traced | undefined;
  exists(path: string): boolean;
  /** Whether nothing is there, nor could be in a submodule. */
  isAbsent(path: string): boolean;
  /** The path from this folder, and from each above it in the repository. */
  upwards(path: string): string[];
  isExecutable(path: string): boolean | undefined;
  namesIn(folder: string): readonly string[];
  linkText(path: string): string | undefined;
  /** Whether a path lies outside the repository. */
  isOutside(path: string): boolean;
}

/** `tool` is needed only if neither the rule nor the path says which. */
export type PathFault = Fault & { readonly path: string; readonly tool?: Tool };

export type Faults = Fault | false | undefined | readonly (Fault | false | undefined)[];

export interface Rule {
  readonly id: string;
  readonly severity: Severity;
  /** For the manual: when it fires. */
  readonly about: string;
  /** Whether `npm run test:tools` sees a tool do what the rule says. If not, it rests on documents. */
  readonly isConfirmed?: boolean;
  /** It can fit every file of a project for one reason, so a long run of it is told once. */
  readonly isToldOnce?: boolean;
  /** It rests on no tool's ways, so it holds for every tool. */
  readonly isGeneral?: boolean;
  /** It finds what may be a stale reference too. */
  readonly findsPaths?: boolean;
  /** If absent: all that lint knows. */
  readonly tools?: readonly Tool[];
  readonly roles: readonly Role[];
  readonly check?: (subject: Subject, view: ToolView) => Faults;
  /** For a rule about which files there are, and not what one holds. */
  readonly checkPaths?: (view: ToolView) => readonly PathFault[];
}

export const PROSE: readonly Role[] = ["agent", "skill", "skill-page", "command", "instructions", "rule", "page"];

/** A frontmatter value, unless it is absent, null, or not known to the check. */
export function field(subject: Subject, key: string): unknown {
  const value = get(subject.fields, key) ?? undefined;
  return typeof value === "string" && holdsUnknown(value) ? undefined : value;
}

export function textField(subject: Subject, key: string): string | undefined {
  const value = field(subject, key);
  return typeof value === "string" ? value : undefined;
}

export function lacks({ fields }: Subject, key: string): boolean {
  const value = get(fields, key) ?? "";
  return fields !== undefined && typeof value === "string" && value.trim() === "";
}

export function lengthOf(text: string | undefined): number {
  return text === undefined ? 0 : text.length < 60 ? text.length : [...text].length;
}

/** A page about a folder of agents or commands, and none of them. */
export function isReadme({ path }: Pick<Subject, "path">): boolean {
  return /(?:^|\/)readme(?:\.\w+)?$/i.test(path) || /\/(?:CLAUDE|AGENTS|GEMINI)\.md$/.test(path);
}

export function quoted(value: unknown): string {
  const text = JSON.stringify(value);
  return text.length > 60 ? `${text.slice(0, 60)}…` : text;
}

/** How to give one tool another value, in the terms of the file that people edit. */
export function setFor({ hasOverrides, tool }: Subject, entries: DataMap): Fault["cure"] {
  return hasOverrides ? { override: new Map([[tool, entries]]) } : `Write \`${inlineYaml(entries).slice(2, -2)}\`.`;
}

export function inlineYaml(value: unknown): string {
  if (isList(value)) return `[${value.map(inlineYaml).join(", ")}]`;
  if (isMap(value))
    return `{ ${Object.entries(value)
      .map(([key, each]) => `${inlineYaml(key)}: ${inlineYaml(each)}`)
      .join(", ")} }`;
  const isBare =
    typeof value === "string" &&
    !holdsUnknown(value) &&
    /^[a-z][\w/.-]*$/i.test(value) &&
    !/^(?:true|false|null)$/i.test(value);
  return withReferences(isBare ? value : JSON.stringify(value));
}

export function missingFields(subject: Subject, keys: readonly string[], effect: string): Fault | false {
  const missing = keys.filter((key) => lacks(subject, key));
  const cure = `Add ${missing.map((key) => `\`${key}:\``).join(" and ")} to the frontmatter, between two \`---\` lines that start on line 1.`;
  return missing.length > 0 && { what: `it has no ${missing.join(" and no ")}`, effect, cure, topic: "required" };
}

/** How to patch a settings file that Agloom renders. */
export function overlayCure({ tool, path }: Subject, patch: DataMap): string {
  const file = `.agloom/overlays/${tool}/${path.replace(/\.\w+$/, ".patch$&")}`;
  return `Put \`${withReferences(JSON.stringify(patch))}\` in ${file}, beside any keys that it has.`;
}
