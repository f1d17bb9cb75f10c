import { AsyncLocalStorage } from "node:async_hooks";
import { isContainer, scalarsEqual } from "../formats/data";

/** A value that a check must not have. A render holds a token in its place, which matches any text within a line. */
export interface Unknown {
  readonly kind: "environment" | "sensitive" | "project-dir" | "hidden";
  /** What reports show. */
  readonly reference: string;
  /** The environment names that its value needs. */
  readonly names: readonly string[];
}

// Letters and digits pass through JSON, YAML and TOML unescaped. The random part keeps a source from forging a token.
const PREFIX = `u${Math.random().toString(36).slice(2, 12).padEnd(10, "0")}n`;
const TOKEN = new RegExp(`(${PREFIX}\\d+x)`, "g");

interface Registry {
  readonly tokens: Map<string, string>;
  readonly unknowns: Map<string, Unknown>;
}

const registries = new AsyncLocalStorage<Registry>();

/** Runs `work` with tokens of its own, so that two runs in one process know nothing of each other's unknowns. */
export function withOwnUnknowns<T>(work: () => T): T {
  return registries.run({ tokens: new Map(), unknowns: new Map() }, work);
}

/** The same unknown gets the same token in every revision's render. */
export function tokenFor(unknown: Unknown): string {
  const registry = registries.getStore();
  if (!registry) throw new Error("a token was asked for outside withOwnUnknowns");
  const { tokens, unknowns } = registry;
  const key = JSON.stringify([unknown.kind, unknown.reference, unknown.names]);
  const token = tokens.get(key) ?? `${PREFIX}${tokens.size}x`;
  tokens.set(key, token);
  unknowns.set(token, unknown);
  return token;
}

export function unknownOf(token: string): Unknown | undefined {
  return registries.getStore()?.unknowns.get(token);
}

export function holdsUnknown(text: string): boolean {
  return anyUnknowns() && text.includes(PREFIX);
}

export function tokensIn(text: string): string[] {
  return holdsUnknown(text) ? [...new Set(text.match(TOKEN))] : [];
}

export function unknownsIn(text: string): Unknown[] {
  return tokensIn(text).flatMap((token) => unknownOf(token) ?? []);
}

/** Literal text at the even indexes, tokens at the odd ones. */
export function splitAtTokens(text: string): string[] {
  return text.split(TOKEN);
}

export function replaceTokens(text: string, replacement: (token: string) => string): string {
  return holdsUnknown(text) ? text.replace(TOKEN, replacement) : text;
}

export function withReferences(text: string): string {
  return replaceTokens(text, (token) => unknownOf(token)?.reference ?? token);
}

/** The unknown's value in each token's place if `text` fits `pattern`. Each takes the shortest text, in linear time. */
export function matchTokens(pattern: string, text: string): [token: string, value: string][] | undefined {
  const parts = splitAtTokens(pattern);
  const first = parts[0] ?? "";
  const last = parts.at(-1) ?? "";
  if (parts.length === 1) return pattern === text ? [] : undefined;
  const end = text.length - last.length;
  if (end < first.length || !text.startsWith(first) || !text.endsWith(last)) return undefined;
  const values: [string, string][] = [];
  let at = first.length;
  for (let index = 1; index < parts.length; index += 2) {
    const token = parts[index] ?? "";
    const literal = parts[index + 1] ?? "";
    const isLast = index === parts.length - 2;
    const isPath = unknownOf(token)?.kind === "project-dir";
    const next = isLast ? end : text.indexOf(literal, isPath ? at + 1 : at);
    if (next === -1 || (!isLast && next + literal.length > end)) return undefined;
    const value = text.slice(at, next);
    if (value.includes("\n") || (isPath && !/^(?:[/\\]|[A-Za-z]:[/\\])/.test(value))) return undefined;
    values.push([token, value]);
    at = next + literal.length;
  }
  return values;
}

/** Whether a scalar of rendered data, which may hold unknowns, can be the committed one. */
export function scalarFits(rendered: unknown, committed: unknown): boolean {
  if (typeof rendered !== "string" || !holdsUnknown(rendered)) return scalarsEqual(rendered, committed);
  return !isContainer(committed) && matchTokens(rendered, scalarText(committed)) !== undefined;
}

/** A value pasted into YAML without quotes may have been read as a number, a boolean or null. */
export function scalarText(value: unknown): string {
  return typeof value === "string" ? value : value === null ? "" : JSON.stringify(value);
}

/** Whether any render so far has met an unknown. Most projects have none, and need no search for tokens. */
export function anyUnknowns(): boolean {
  return (registries.getStore()?.unknowns.size ?? 0) > 0;
}
