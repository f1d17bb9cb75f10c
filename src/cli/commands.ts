/** The command line, as one table. Parsing, `--help` and the manual are all made from it. */

export interface Flag {
  readonly value?: string;
  readonly about: string;
}

export const FLAGS = {
  format: { value: "FORMAT", about: "how to print the result" },
  base: {
    value: "REF",
    about: "measure the change against REF: mark drift that it had as inherited, and look for outputs dropped since",
  },
  committed: { about: "check HEAD instead of the work tree" },
  staged: { about: "check the index instead of the work tree" },
  strict: { about: "count formatting differences and unmanaged files as drift" },
  "allow-env": { value: "A,B", about: "environment variables that may be read, and shown" },
  "fail-on": {
    value: "WHAT",
    about: "the drift that gives exit 1: drift, new-drift (which spares inherited drift) or never",
  },
  references: { value: "LEVEL", about: "what a stale reference does: off, warn or error" },
  "follow-renames": { about: "also rewrite the references whose file, folder, script or target has one new name" },
  generate: { value: "COMMAND", about: "the project's own generator, which is run in a temporary copy" },
  "dry-run": { about: "say what would be written, and write nothing" },
  "require-staged": { about: "afterwards, exit 1 unless the index is in sync too" },
  "discard-edits": { about: "overwrite uncommitted hand edits, after backing them up" },
  out: { value: "OUT", about: "the folder to write into (required)" },
} as const satisfies Record<string, Flag>;

export type FlagName = keyof typeof FLAGS;

export interface CommandRow {
  readonly operand: string;
  readonly about: string;
  readonly flags: readonly FlagName[];
  /** The first is the default. */
  readonly formats?: readonly string[];
}

export const COMMANDS = {
  check: {
    operand: "[DIR]",
    about: "Find generated files that have drifted, and references that are stale. Writes nothing.",
    flags: ["format", "base", "committed", "staged", "strict", "allow-env", "fail-on", "references", "generate"],
    formats: ["text", "json", "sarif", "markdown", "patch"],
  },
  fix: {
    operand: "[DIR]",
    about: "Regenerate what has drifted.",
    flags: ["discard-edits", "dry-run", "follow-renames", "base", "require-staged", "strict", "allow-env", "generate"],
  },
  adopt: {
    operand: "[DIR]",
    about: "Move hand edits into the sources, and regenerate the rest.",
    flags: ["dry-run", "base", "allow-env", "generate"],
  },
  render: {
    operand: "[DIR]",
    about: "Write every output under OUT, as one run of the real tool would.",
    flags: ["out", "generate"],
  },
  explain: {
    operand: "FILE:LINE",
    about: "Show which source line made a line of a generated file.",
    flags: ["allow-env", "generate"],
  },
  lint: {
    operand: "[DIR]",
    about: "Say which agents, skills and servers will not load, at their source lines.",
    flags: ["format", "allow-env", "generate"],
    formats: ["text", "json", "sarif"],
  },
} as const satisfies Record<string, CommandRow>;

export type CommandName = keyof typeof COMMANDS;

export const EXIT = { ok: 0, drift: 1, invalid: 2 } as const;
