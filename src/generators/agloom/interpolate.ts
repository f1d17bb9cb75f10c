import { type Diagnostic, error, Problem } from "../../core/diagnostic";
import type { Environment } from "../../core/environment";
import { rememberingLast } from "../../core/lazy";
import { enforce, MOST_ERRORS } from "../../core/limits";
import { substituted, Traced } from "../../core/text/traced";
import { didYouMean } from "../../core/text/wording";
import { type Adapter, ADAPTERS, KINDS } from "./adapters";
import type { Values } from "./layer";

export interface Scope {
  readonly adapter: Adapter;
  /** Absent where `${values:}` may not be used. */
  readonly values: Values | undefined;
  readonly environment: Environment;
}

const REFERENCE = /\\?\$\{(agloom|env|values):([^}]+)\}/g;
const ANY_REFERENCE = /\$\{(?:agloom|env|values):/;

function folderNames(prefix: string, folders: Adapter["folders"]): [string, string][] {
  return Object.entries(folders).map(([kind, folder]) => [`${prefix}${kind.toUpperCase()}_DIR`, folder]);
}

const FIXED_NAMES = new Map([
  ["AGLOOM_DIR", ".agloom"],
  ...folderNames(
    "AGLOOM_",
    Object.fromEntries(KINDS.filter((kind) => kind !== "commands").map((kind) => [kind, `.agloom/${kind}`])),
  ),
  ...ADAPTERS.flatMap(({ id, folders }) => folderNames(`${id.toUpperCase()}_`, folders)),
]);

/** Replaces each match of a global pattern that ends in `}`. */
export function replaceMatches(
  text: Traced,
  pattern: RegExp,
  replacement: (match: RegExpExecArray, matched: Traced) => Traced,
): Traced {
  const parts: Traced[] = [];
  let at = 0;
  let size = text.text.length;
  // Past the last brace nothing can match, and trying would take quadratic time.
  for (const match of text.text.slice(0, text.text.lastIndexOf("}") + 1).matchAll(pattern)) {
    const matched = text.slice(match.index, match.index + match[0].length);
    const value = replacement(match, matched);
    enforce("outputSize", (size += value.text.length), () => matched.origin);
    parts.push(text.slice(at, match.index), value);
    at = match.index + match[0].length;
  }
  return parts.length === 0 ? text : Traced.join([...parts, text.slice(at)]);
}

type Lookup = (name: string, scope: Scope) => Traced | { readonly fault: string; readonly remedy: string };

const lookUpAgloom: Lookup = (name, { adapter, environment }) => {
  const own = new Map(folderNames("", adapter.folders));
  const value =
    name === "PROJECT_DIR" ? environment.projectDir("${agloom:PROJECT_DIR}") : (own.get(name) ?? FIXED_NAMES.get(name));
  if (value !== undefined) return Traced.plain(value);
  if (KINDS.some((kind) => name === `${kind.toUpperCase()}_DIR`)) {
    const remedy = `Put the line in an agent section, or name one tool's folder, as in \${agloom:CLAUDE_${name}}.`;
    return { fault: `the ${adapter.id} adapter has no folder for`, remedy };
  }
  const known = ["PROJECT_DIR", ...own.keys(), ...FIXED_NAMES.keys()];
  return {
    fault: "unknown variable",
    remedy: `${didYouMean(name, known)}To keep it as text, put a backslash before it.`,
  };
};

const lookUpEnv: Lookup = (name, { environment }) => {
  const value = environment.lookup(name);
  if (value !== undefined) return Traced.plain(value);
  return { fault: "the environment has no value for", remedy: `Set ${name}, or add it to .env.` };
};

const lookUpValue: Lookup = (name, { values }) => {
  if (!values)
    return { fault: "Agloom gives commands no variables, so it cannot fill", remedy: "Write the value out." };
  const value = values.get(name);
  if (value) return value;
  return values.names.includes(name)
    ? { fault: "no value for", remedy: `Give it a default in ${values.declaredIn}.` }
    : {
        fault: "unknown variable",
        remedy: `${didYouMean(name, values.names)}Variables are declared in ${values.declaredIn}.`,
      };
};

const LOOKUPS: Readonly<Record<string, Lookup>> = { agloom: lookUpAgloom, env: lookUpEnv, values: lookUpValue };

export const holdsReference = rememberingLast(
  ({ text }: Traced): boolean => text.includes("${") && ANY_REFERENCE.test(text),
);

/** One pass over the text. Values are pasted as they are and never scanned again. */
export function interpolate(text: Traced, scope: Scope): Traced {
  if (!holdsReference(text)) return text;
  const errors: Diagnostic[] = [];
  const result = replaceMatches(text, REFERENCE, ([whole, namespace = "", name = ""], reference) => {
    if (whole.startsWith("\\")) return substituted(reference, Traced.plain(whole.slice(1)));
    const found = LOOKUPS[namespace]?.(name, scope) ?? Traced.empty;
    if (found instanceof Traced) return substituted(reference, found);
    const rule = namespace === "env" ? "env-unset" : "reference";
    errors.push(error(rule, reference.origin, `${found.fault} ${whole.slice(0, 200)}`, found.remedy));
    if (errors.length === MOST_ERRORS) throw new Problem(errors);
    return reference;
  });
  if (errors.length > 0) throw new Problem(errors);
  return result;
}
