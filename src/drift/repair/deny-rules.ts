import { textOf } from "../../core/content";
import { type Diagnostic, warning } from "../../core/diagnostic";
import { type DataMap, get, isContainer, isList, isMap } from "../../core/formats/data";
import { findFrontmatter } from "../../core/formats/frontmatter";
import { formatOf } from "../../core/formats/parse";
import { extensionOf } from "../../core/paths";
import { conflictSides } from "../../core/text/conflicts";
import { withReferences } from "../../core/text/placeholders";
import { listed } from "../../core/text/wording";
import { parsedData } from "../compare/equivalence";
import type { DriftedFile } from "../drifted-file";

/** Lists whose every item forbids something, in any tool's settings or frontmatter. */
const DENY_LISTS = new Set(["deny", "disallowedTools", "excludeTools", "disabled_tools", "exclude"]);
const CODEX_RULE = /prefix_rule\([^()]*"forbidden"[^()]*\)/g;

function inData(value: unknown, place: readonly string[]): string[] {
  const key = place.at(-1) ?? "";
  if (value === "deny") return [`${place.join(".")}: deny`];
  if (DENY_LISTS.has(key) && !isMap(value))
    return (typeof value === "string" ? value.split(/,\s*/) : isList(value) ? value : []).filter(
      (item) => typeof item === "string",
    );
  // A Gemini policy's priority only tells its place in the list.
  if (get(value, "decision") === "deny") return [JSON.stringify({ ...(value as DataMap), priority: undefined })];
  return isContainer(value) ? Object.keys(value).flatMap((inner) => inData(get(value, inner), [...place, inner])) : [];
}

function denyRulesIn(path: string, text: string): string[] {
  if (extensionOf(path) === ".rules") return (text.match(CODEX_RULE) ?? []).map((rule) => rule.replace(/\s+/g, " "));
  const block = findFrontmatter(text)?.block;
  const versions = formatOf(path) ? conflictSides(text) : block ? [text.slice(...block)] : [];
  return [...new Set(versions)].flatMap((version) =>
    inData(parsedData(path, version, formatOf(path) ?? "frontmatter")?.data, []),
  );
}

/** Names the deny rules that a repair of the file takes away, and that no source ever rendered. */
export function droppedDenyRules({ path, redacted, history }: DriftedFile): Diagnostic[] {
  const held = /deny|forbidden|disallowed|exclude|disabled_/.test(redacted.committed())
    ? denyRulesIn(path, redacted.committed())
    : [];
  if (held.length === 0) return [];
  const renders = [...history.renders, ...history.sides].map(({ fresh }) => textOf(fresh));
  const known = new Set([redacted.rendered(), ...renders].flatMap((text) => denyRulesIn(path, text)));
  const dropped = [...new Set(held)].filter((rule) => !known.has(rule)).map(withReferences);
  if (dropped.length === 0) return [];
  const message = `loses ${dropped.length === 1 ? "a deny rule" : "deny rules"} that no source has, by being regenerated: ${listed(dropped, 100)}`;
  return [warning("deny-dropped", { path }, message, "If it should still hold, add it to the sources or an overlay.")];
}
