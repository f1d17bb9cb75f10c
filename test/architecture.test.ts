import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join, posix } from "node:path";
import { expect, test } from "vitest";
import { groupBy } from "../src/core/lazy";
import { GENERATORS } from "../src/generators";
import { ROOT } from "./support/sandbox";

const SRC = join(ROOT, "src");
const FILES = readdirSync(SRC, { recursive: true })
  .map((path) => path.replaceAll("\\", "/"))
  .filter((path) => path.endsWith(".ts"));
const read = (path) => readFileSync(join(SRC, path), "utf8");

/** The files whose code or types `path` uses. */
function importsOf(path) {
  return Array.from(read(path).matchAll(/(?:\bfrom |\bimport\()"(\.[^"]*)"/g), ([, name]) =>
    posix.join(posix.dirname(path), name),
  ).flatMap((name) => [`${name}.ts`, `${name}/index.ts`].filter((each) => existsSync(join(SRC, each))));
}

test("no file imports itself through others", () => {
  const [done, circles] = [new Set(), []];
  const visit = (path, trail) => {
    if (trail.includes(path)) circles.push([...trail.slice(trail.indexOf(path)), path].join(" -> "));
    else if (!done.has(path)) for (const next of importsOf(path)) visit(next, [...trail, path]);
    done.add(path);
  };
  for (const path of FILES) visit(path, []);
  expect(circles).toEqual([]);
});

test("no folder holds more than about fifteen files", () => {
  const crowded = [...groupBy(FILES, posix.dirname)].filter(([, files]) => files.length > 16);
  expect(crowded.map(([folder]) => folder)).toEqual([]);
});

test("only generators, lint rules and the help text name a generator's files or dialects", () => {
  const names = GENERATORS.flatMap(({ markers, sources, dialects }) => [
    ...[markers, ...Object.values(sources)].flat(),
    ...dialects.map(({ id }) => `"${id}"`),
  ]);
  const neutral = FILES.filter((path) => !/^(generators|lint)\/|^cli\/help/.test(path));
  const found = neutral.flatMap((path) =>
    names.filter((name) => read(path).replaceAll(".agloom-drift", "").includes(name)).map((name) => `${path}: ${name}`),
  );
  expect(found).toEqual([]);
});
