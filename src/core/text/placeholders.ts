import { AsyncLocalStorage } from "node:async_hooks";
import { isAbsolutePath } from "../paths";

/** A value that a check must not have. A render holds a placeholder in its place, which matches any text within a line. */
export interface Unknown {
  readonly kind: "environment" | "sensitive" | "project-dir" | "hidden";
  /** What reports show. */
  readonly reference: string;
  /** The environment names that its value needs. */
  readonly names: readonly string[];
}

// Letters and digits pass through JSON, YAML and TOML unescaped. The random part keeps a source from forging a placeholder.
const PREFIX = `u${Math.random().toString(36).slice(2, 12).padEnd(10, "0")}n`;
const PLACEHOLDER = new RegExp(`(${PREFIX}\\d+x)`, "g");

/** A list on one line, in which an unknown must not pass for several items. */
const TOML_LIST = /^\S+ = \[/;

interface Registry {
  readonly placeholders: Map<string, string>;
  readonly unknowns: Map<string, Unknown>;
}

const registries = new AsyncLocalStorage<Registry>();

/** Runs `work` with placeholders of its own, so that two runs in one process know nothing of each other's unknowns. */
export function withOwnUnknowns<T>(work: () => T): T {
  return registries.run({ placeholders: new Map(), unknowns: new Map() }, work);
}

/** The same unknown gets the same placeholder in every revision's render. */
export function placeholderFor(unknown: Unknown): string {
  const registry = registries.getStore();
  if (!registry) throw new Error("a placeholder was asked for outside withOwnUnknowns");
  const { placeholders, unknowns } = registry;
  const key = JSON.stringify([unknown.kind, unknown.reference, unknown.names]);
  const placeholder = placeholders.get(key) ?? `${PREFIX}${placeholders.size}x`;
  placeholders.set(key, placeholder);
  unknowns.set(placeholder, unknown);
  return placeholder;
}

export function unknownOf(placeholder: string): Unknown | undefined {
  return registries.getStore()?.unknowns.get(placeholder);
}

export function holdsUnknown(text: string): boolean {
  return anyUnknowns() && text.includes(PREFIX);
}

export function placeholdersIn(text: string): string[] {
  return holdsUnknown(text) ? [...new Set(text.match(PLACEHOLDER))] : [];
}

export function unknownsIn(text: string): Unknown[] {
  return placeholdersIn(text).flatMap((placeholder) => unknownOf(placeholder) ?? []);
}

/** Literal text at the even indexes, placeholders at the odd ones. */
export function splitAtPlaceholders(text: string): string[] {
  return text.split(PLACEHOLDER);
}

export function replacePlaceholders(text: string, replacement: (placeholder: string) => string): string {
  return holdsUnknown(text) ? text.replace(PLACEHOLDER, replacement) : text;
}

export function withReferences(text: string): string {
  return replacePlaceholders(text, (placeholder) => unknownOf(placeholder)?.reference ?? placeholder);
}

/** The unknown's value in each placeholder's place if `text` fits `pattern`. Each takes the shortest text, in linear time. */
export function matchPlaceholders(pattern: string, text: string): [placeholder: string, value: string][] | undefined {
  const parts = splitAtPlaceholders(pattern);
  const first = parts[0] ?? "";
  const last = parts.at(-1) ?? "";
  if (parts.length === 1) return pattern === text ? [] : undefined;
  const end = text.length - last.length;
  if (end < first.length || !text.startsWith(first) || !text.endsWith(last)) return undefined;
  const values: [string, string][] = [];
  let at = first.length;
  for (let index = 1; index < parts.length; index += 2) {
    const placeholder = parts[index] ?? "";
    const literal = parts[index + 1] ?? "";
    const isLast = index === parts.length - 2;
    const isPath = unknownOf(placeholder)?.kind === "project-dir";
    const next = isLast ? end : text.indexOf(literal, isPath ? at + 1 : at);
    if (next === -1 || (!isLast && next + literal.length > end)) return undefined;
    const value = text.slice(at, next);
    if (value.includes("\n") || (value.includes('", ') && TOML_LIST.test(first))) return undefined;
    if (isPath && !isAbsolutePath(value)) return undefined;
    values.push([placeholder, value]);
    at = next + literal.length;
  }
  return values;
}

/** Whether any render so far has met an unknown. Most projects have none, and need no search for placeholders. */
export function anyUnknowns(): boolean {
  return (registries.getStore()?.unknowns.size ?? 0) > 0;
}
