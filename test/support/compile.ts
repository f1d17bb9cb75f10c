import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { build } from "rolldown";

// Vitest would turn each import into a getter, and hand our modules to every worker one by one.
// So the quick suite compiles the source once, and Node loads that by itself.

const ROOT = resolve(import.meta.dirname, "../..");

/** Every module that a test imports. */
function entries() {
  const tests = readdirSync(join(ROOT, "test"), { recursive: true }).filter((name) => name.endsWith(".ts"));
  const names = tests.flatMap(
    (name) => readFileSync(join(ROOT, "test", name), "utf8").match(/(?<=from "[./]+\/src\/)[^"]+/g) ?? [],
  );
  const fileOf = (name) => [`${name}.ts`, `${name}/index.ts`].map((each) => join(ROOT, "src", each)).find(existsSync);
  return Object.fromEntries(names.map((name) => [name, fileOf(name)]));
}

export async function setup(project) {
  const compile = () =>
    build({
      input: entries(),
      platform: "node",
      external: /^[@a-z](?!:[/\\])/,
      output: {
        dir: join(ROOT, ".cache/compiled"),
        cleanDir: true,
        entryFileNames: "[name].mjs",
        chunkFileNames: "[name]-[hash].mjs",
        sourcemap: true,
      },
    });
  project.onTestsRerun(compile);
  await compile();
}
