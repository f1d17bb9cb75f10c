import { DOCUMENTS } from "../report/documents";

/** The command line, as one table. Parsing, `--help` and the manual are all made from it. */

export interface Flag {
  readonly value?: string;
  readonly about: string;
}

export const FLAGS = {
  format: { value: "FORMAT", about: "how to print the result" },
  base: {
    value: "REF",
    about: "compare with the branch or commit REF, as a pull request does with its base",
  },
  committed: { about: "check HEAD instead of the work tree" },
  staged: { about: "check the index instead of the work tree" },
  strict: { about: "also count as drift: layout, and files among the outputs that have no source" },
  "allow-env": { value: "A,B", about: "environment variables that may be read, and shown" },
  "fail-on": {
    value: "WHAT",
    about: "what gives exit 1: drift, new-drift (only what --base did not have) or never",
  },
  references: { value: "LEVEL", about: "what a stale reference does: off, warn or error" },
  lint: { value: "LEVEL", about: "what a lint error does: off, warn (the default) or error" },
  hints: { about: "also name up to three lines that share rare words with what the change removed" },
  "follow-renames": { about: "also rewrite the references that have exactly one replacement" },
  generate: { value: "COMMAND", about: "your own generator, such as rulesync, to run in a temporary copy" },
  "dry-run": { about: "say what would be written, and write nothing" },
  "require-staged": { about: "afterwards, exit 1 unless the index is in sync too" },
  "discard-edits": { about: "overwrite uncommitted hand edits, after backing them up" },
  hook: { value: "TOOL,...", about: "add the hook for these tools: claude, codex, gemini, cursor, copilot" },
  vendor: { about: "copy the action and the command into the repository, and use them from there" },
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
    about: "Find drift, stale references and files that a tool will not load. Writes nothing.",
    flags: [
      "format",
      "base",
      "committed",
      "staged",
      "strict",
      "allow-env",
      "fail-on",
      "references",
      "lint",
      "hints",
      "generate",
    ],
    formats: ["text", ...Object.keys(DOCUMENTS), "patch"],
  },
  fix: {
    operand: "[DIR]",
    about: "Regenerate the files that no longer match their sources.",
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
  files: {
    operand: "[DIR]",
    about: "List the files that each tool reads, and how much it loads at the start.",
    flags: ["format"],
    formats: ["text", "json"],
  },
  hook: {
    operand: "",
    about: "For a coding tool's hook: tell it what its turn made stale. Reads JSON, and always exits 0.",
    flags: ["hints", "generate"],
  },
  init: {
    operand: "[DIR]",
    about: "Show a first check, and add the workflow. Overwrites nothing.",
    flags: ["hook", "vendor", "generate", "dry-run"],
  },
} as const satisfies Record<string, CommandRow>;

export type CommandName = keyof typeof COMMANDS;

export const EXIT = { ok: 0, drift: 1, invalid: 2 } as const;
