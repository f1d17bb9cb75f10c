import { attempt, fail, unframed } from "../../core/diagnostic";
import type { Environment } from "../../core/environment";
import { describeType, get, isMap } from "../../core/formats/data";
import { Fields, tracedEntry } from "../../core/formats/fields";
import type { Place } from "../../core/text/origin";
import { substituted, Traced } from "../../core/text/traced";
import type { DialectContext } from "../dialects";
import { CONFIG_FILE } from "./config";
import { replaceMatches } from "./interpolate";
import type { Values } from "./layer";

export interface Variable {
  readonly name: string;
  readonly text: Traced | undefined;
  /** Whether `text` was written in the project, where a secret must not stand. */
  readonly inProject: boolean;
  readonly required: boolean;
  readonly sensitive: boolean;
  readonly at: () => Place;
  readonly howToSet: string;
}

const ENV_REFERENCE = /\$\{env:([^}]+)\}/g;

function expand(name: string, text: Traced, environment: Environment): Traced {
  return replaceMatches(text, ENV_REFERENCE, ([, variable = ""], reference) => {
    const value = environment.lookup(variable);
    if (value !== undefined) return substituted(reference, Traced.plain(value));
    const message = `variable "${name}" needs the environment variable ${variable}, which is not set`;
    return fail("env-unset", reference.origin, message, `Set ${variable}, or add it to .env.`);
  });
}

function valueOf(variable: Variable, { environment }: DialectContext): Traced | undefined {
  const { name, text, at } = variable;
  if (!text) {
    return variable.required
      ? fail("variable", at(), `variable "${name}" is required, but has no value`, variable.howToSet)
      : text;
  }
  if (!variable.sensitive) return expand(name, text, environment);
  if (variable.inProject && !text.text.includes("${env:")) {
    const message = `sensitive variable "${name}" has its value written in the file`;
    fail(
      "sensitive-inline",
      unframed(text.origin ?? at()),
      message,
      "Write ${env:NAME} there, and set NAME in the environment.",
    );
  }
  const names = Array.from(text.text.matchAll(ENV_REFERENCE), (match) => match[1] ?? "");
  const hidden = environment.sensitive({ kind: "sensitive", reference: `\${values:${name}}`, names });
  return typeof hidden === "string" ? Traced.derived(hidden, () => text) : expand(name, text, hidden);
}

/** Every variable is resolved, used or not. One that fails reads as empty, so that its uses add no further errors. */
export function resolveValues(variables: readonly Variable[], declaredIn: string, context: DialectContext): Values {
  const resolved = variables.map((variable) => {
    const outcome = attempt(context.report, () => ({ value: valueOf(variable, context) }));
    return [variable.name, outcome ? outcome.value : Traced.empty] as const;
  });
  const values = new Map(resolved);
  return { declaredIn, names: [...values.keys()], get: (name) => values.get(name) };
}

/** Stands in where the declarations could not be read. */
export const ANY_VALUES: Values = { declaredIn: CONFIG_FILE, names: [], get: () => Traced.empty };

/** The fields that a project's variables and a plugin's have in common. */
export function readDeclaration(fields: Fields): Pick<Variable, "text" | "required" | "sensitive"> {
  fields.warnOfUnknown(["description", "default", "required", "sensitive"], "Agloom", "misspelt");
  const sensitive = fields.optional("sensitive", "boolean") ?? false;
  const written = fields.optional("default", "string");
  const standIn = fields.has("default") ? Traced.plain(sensitive ? "${env:}" : "") : undefined;
  const text = written === undefined ? standIn : tracedEntry(fields.map, "default", written);
  return { text, required: fields.optional("required", "boolean") ?? false, sensitive };
}

export function projectValues(config: Fields, context: DialectContext): Values {
  const declared = config.optional("variables", "map");
  if (!declared) return config.has("variables") ? ANY_VALUES : resolveValues([], CONFIG_FILE, context);
  const entries = config.nested(declared, "variables", () => config.placeOf("variables"));
  const variables = Object.keys(declared).map((name): Variable => {
    const entry = get(declared, name);
    const at = (): Place => entries.placeOf(name);
    const howToSet = "Give it a default; `${env:NAME}` there takes it from the environment.";
    const plain = { name, at, howToSet, inProject: true, required: false, sensitive: false };
    if (typeof entry === "string") return { ...plain, text: tracedEntry(declared, name, entry) };
    // Agloom takes an unquoted date for a map with no fields.
    if (entry instanceof Date) return { ...plain, text: undefined };
    if (!isMap(entry)) {
      entries.reject(name, `must be a string or a map, but is ${describeType(entry)}`, "Put the value in quotes.");
      return { ...plain, text: Traced.empty };
    }
    const subject = `variable "${name}"`;
    const fields = new Fields(entry, { rule: "config", subject, at, report: context.report, nullIsAbsent: true });
    fields.optional("description", "string");
    return { ...plain, ...readDeclaration(fields) };
  });
  return resolveValues(variables, CONFIG_FILE, context);
}
