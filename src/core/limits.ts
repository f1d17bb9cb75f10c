import { fail, Problem, type Reporter } from "./diagnostic";
import type { Place } from "./text/origin";
import { figure } from "./text/wording";

const MIB = 1024 * 1024;

/** Bounds on input, far above real use, so that no pull request can exhaust a runner. */
export const LIMITS = {
  fileSize: { most: 100 * MIB, unit: "bytes", name: "file size", of: "any file that is read" },
  textSize: { most: 16 * MIB, unit: "bytes", name: "text size", of: "a source that is parsed or interpolated" },
  outputSize: { most: 32 * MIB, unit: "characters", name: "output size", of: "one rendered text" },
  driftSize: {
    most: 96 * MIB,
    unit: "bytes",
    name: "drift size",
    of: "all rendered texts over 128 KiB that are not in sync",
  },
  referenceText: {
    most: 250_000,
    unit: "characters",
    name: "reference text",
    of: "the lines of one agent file that may name something lost",
  },
  commandLine: {
    most: 10_000,
    unit: "characters",
    name: "command length",
    of: "one line of a command in an agent file",
  },
  outputs: { most: 100_000, unit: "files", name: "number of outputs", of: "one project" },
  folderDepth: { most: 64, unit: "levels", name: "folder nesting", of: "sources and outputs" },
  nesting: { most: 90, unit: "levels", name: "nesting", of: "JSON, YAML, TOML and template blocks" },
  values: {
    most: 200_000,
    unit: "values",
    name: "size and alias expansion",
    of: "one document with its YAML aliases expanded; 100 characters count as a value",
  },
  rules: { most: 10_000, unit: "rules", name: "permission rules", of: "one section of a permissions file" },
  templateSteps: { most: 1_000_000, unit: "steps", name: "template steps", of: "one blank, with its ingots" },
  templateDepth: { most: 200, unit: "levels", name: "template depth", of: "running templates, ingots and blocks" },
  remotes: { most: 200, unit: "repositories", name: "number of remotes", of: "the plugins and molds of one run" },
} as const;

/** How many errors of one kind are reported for one source. */
export const MOST_ERRORS = 50;

/** How many of the commits that touched a file are looked at, and how deep a shallow clone is made. */
export const MOST_LOGGED = 512;

export type Limit = keyof typeof LIMITS;

export function overLimit(limit: Limit, at: Place): never {
  const { name, most, unit } = LIMITS[limit];
  const message = `over the ${name} limit of ${figure(most)} ${unit}`;
  return fail("limit", at, message, "Make it smaller or split it.");
}

export function enforce(limit: Limit, amount: number, at: () => Place): void {
  if (amount > LIMITS[limit].most) overLimit(limit, at());
}

/** How much a scalar counts towards the `values` limit. */
export function weightOf(scalar: unknown): number {
  return 1 + (typeof scalar === "string" ? scalar.length / 100 : 0);
}

/** For work whose faults are passed over: a limit must stop the run all the same. */
export function exceptLimits(report: Reporter): Reporter {
  return (found) => {
    if (found.rule === "limit") throw new Problem(found);
    report(found);
  };
}
