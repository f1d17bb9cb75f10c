import type { Dialect, PlanContext } from "../core/generator";

/** Everything in which the programs of Agloom and Ailloy (`cli`) differ from their guides (`docs`). */
export interface DialectRules extends Dialect {
  readonly skillMarkdown: "transformed" | "interpolated";
  readonly tomlAgents: boolean;
  readonly commandsTakeValues: boolean;
  readonly tomlCommandsInterpolated: boolean;
  readonly mcpReferences: "in-output-text" | "in-each-string";
  readonly mergeAfterReplace: "starts-empty" | "builds-on-it";
  readonly commentedSettings: "replaced" | "data-kept";
  readonly unparsableSettings: "replaced" | "error";
  readonly missingFlux: "no-value" | "empty";
  readonly missingFolder: "error" | "skipped";
  readonly fluxPrecedence: "top-level-replace" | "deep-merge";
  readonly workflowsFolder: string;
}

const CLI: DialectRules = {
  id: "cli",
  follows: "the programs",
  skillMarkdown: "transformed",
  tomlAgents: true,
  commandsTakeValues: false,
  tomlCommandsInterpolated: false,
  mcpReferences: "in-output-text",
  mergeAfterReplace: "starts-empty",
  commentedSettings: "replaced",
  unparsableSettings: "replaced",
  missingFlux: "no-value",
  missingFolder: "error",
  fluxPrecedence: "top-level-replace",
  workflowsFolder: ".github/",
};

const DOCS: DialectRules = {
  id: "docs",
  follows: "the guides",
  skillMarkdown: "interpolated",
  tomlAgents: false,
  commandsTakeValues: true,
  tomlCommandsInterpolated: true,
  mcpReferences: "in-each-string",
  mergeAfterReplace: "builds-on-it",
  commentedSettings: "data-kept",
  unparsableSettings: "error",
  missingFlux: "empty",
  missingFolder: "skipped",
  fluxPrecedence: "deep-merge",
  workflowsFolder: ".github/workflows/",
};

export const DIALECTS: readonly DialectRules[] = [CLI, DOCS];

/** A generator's context, with the rules of its dialect in place of the id. */
export interface DialectContext<Options = unknown> extends Omit<PlanContext<Options>, "dialect"> {
  readonly dialect: DialectRules;
}

export function withDialectRules<Options>(context: PlanContext<Options>): DialectContext<Options> {
  return { ...context, dialect: DIALECTS.find(({ id }) => id === context.dialect) ?? CLI };
}
