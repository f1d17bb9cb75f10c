import type { Traced } from "../../core/text/traced";

const GLOB = /(?:\{[^{}\n]*\}|\[[^[\]\s"',]*\]|[^\s,"'[\]])+/g;

/** The globs under one key of a rule's frontmatter. That is read as text, for Cursor's own examples are not YAML. */
export function ruleGlobs(head: Traced, key: string): Traced[] {
  const { 0: entry = "", index = 0 } = new RegExp(String.raw`^${key}:.*(?:\r?\n[ \t-].*)*`, "m").exec(head.text) ?? {};
  const value = entry
    .replace(/^\w+:\s*(?:\[|[|>][+-]?\s)?|(?<=^|\s)#.*|^[ \t]*- /gm, (all) => " ".repeat(all.length))
    .slice(0, 10_000);
  // With this, Cursor passes over the other keys.
  if (key === "globs" && /^alwaysApply:\s*true\b/m.test(head.text)) return [];
  return [...value.matchAll(GLOB)]
    .filter(([glob]) => !glob.startsWith("!"))
    .map(({ 0: glob, index: at }) => head.slice(index + at, index + at + glob.length));
}
