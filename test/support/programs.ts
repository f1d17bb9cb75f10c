import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import { describe, test } from "vitest";
import { ROOT } from "./sandbox";

/** Where `.ci/install-programs` puts the real programs. Copies elsewhere on the machine are never used. */
const PROGRAMS = resolve(ROOT, process.env.AGLOOM_PROGRAMS ?? ".cache/programs");

export const program = (name, folder = "real/bin") => join(PROGRAMS, folder, name);

/** A sandbox's environment, with the real programs and their Node first on the path. */
export const withPrograms = ({ env }) => ({ ...env, PATH: `${program("")}:${env.PATH}` });

/** A suite that needs real programs. Without them it is skipped, or fails where they are required. */
export function describeWith(programs, name, suite) {
  const missing = programs.filter((path) => !existsSync(path));
  if (missing.length === 0) return describe(name, suite);
  const reason = `"${name}" needs ${missing.join(", ")}. Run .ci/install-programs.`;
  if (process.env.AGLOOM_REQUIRE_PROGRAMS)
    return test(name, () => {
      throw new Error(reason);
    });
  console.warn(`Skipped: ${reason}`);
  return describe.skip(name, suite);
}

export const generator = (name) => program(name, "generators/node_modules/.bin");
