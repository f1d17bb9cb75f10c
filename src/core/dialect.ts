export type DialectName = "cli" | "docs";

/** Everything in which the programs (`cli`) differ from their guides (`docs`). */
export interface Dialect {
  readonly name: DialectName;
  readonly skillMarkdown: "transformed" | "interpolated";
  readonly tomlAgents: boolean;
  readonly commandsTakeValues: boolean;
  readonly tomlCommandsInterpolated: boolean;
  readonly mcpReferences: "in-output-text" | "in-each-string";
  readonly mergeAfterReplace: "starts-empty" | "builds-on-it";
  readonly commentedSettings: "replaced" | "data-kept";
  readonly unparsableSettings: "replaced" | "error";
  readonly missingFlux: "no-value" | "empty";
  readonly fluxPrecedence: "top-level-replace" | "deep-merge";
  readonly workflowsFolder: string;
}

export const DIALECTS: Readonly<Record<DialectName, Dialect>> = {
  cli: {
    name: "cli",
    skillMarkdown: "transformed",
    tomlAgents: true,
    commandsTakeValues: false,
    tomlCommandsInterpolated: false,
    mcpReferences: "in-output-text",
    mergeAfterReplace: "starts-empty",
    commentedSettings: "replaced",
    unparsableSettings: "replaced",
    missingFlux: "no-value",
    fluxPrecedence: "top-level-replace",
    workflowsFolder: ".github/",
  },
  docs: {
    name: "docs",
    skillMarkdown: "interpolated",
    tomlAgents: false,
    commandsTakeValues: true,
    tomlCommandsInterpolated: true,
    mcpReferences: "in-each-string",
    mergeAfterReplace: "builds-on-it",
    commentedSettings: "data-kept",
    unparsableSettings: "error",
    missingFlux: "empty",
    fluxPrecedence: "deep-merge",
    workflowsFolder: ".github/workflows/",
  },
};
