import { execFileSync } from "node:child_process";
import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import { describe } from "vitest";
import { ROOT, Sandbox } from "./sandbox";

/** The conformance cases and the public collection, which are kept outside this repository. */
export const SHARED = resolve(ROOT, process.env.AGLOOM_SHARED ?? "../shared");

export function describeWithShared(name, suite) {
  if (existsSync(join(SHARED, "bin/conformance"))) return describe(name, suite);
  console.warn(`Skipped "${name}": it needs ../shared.`);
  return describe.skip(name, suite);
}

export function publicProject(size) {
  const project = new Sandbox();
  execFileSync(process.execPath, [join(SHARED, "bin/make-project"), size, project.dir]);
  return project;
}

/** How many cases a property test plays: a fifth of `full` in `npm test`, and all in `npm run test:slow`. */
export const runs = (full) => Number(process.env.FUZZ_RUNS ?? (process.env.FULL_RUNS ? full : full / 5));

/** The same numbers for the same seed, from 0 up to `bound`. */
export function seeded(seed) {
  return (bound) => Math.floor(((seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0) / 2 ** 32) * bound);
}
