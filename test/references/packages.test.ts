import { expect, test } from "vitest";
import { Traced } from "../../src/core/text/traced";
import { requirementsIn } from "../../src/references/kinds/packages/manifests";
import { versions } from "../../src/references/kinds/version";
import { namesIn } from "../../src/references/mentions";
import { plain, staleIn } from "../support/plain";

const json = JSON.stringify;

test.each([
  [
    "package.json",
    json({
      name: "shop",
      devDependencies: { "a-b": "^1.2" },
      engines: { node: ">=20" },
      packageManager: "pnpm@9.1.0+sha",
    }),
    "shop , a-b ^1.2, node >=20, pnpm 9.1.0",
  ],
  ["composer.json", json({ require: { php: "^8.2" }, "require-dev": { "a/b": "^1" } }), "php ^8.2, a/b ^1"],
  [
    "pyproject.toml",
    '[project]\nrequires-python = ">=3.11"\ndependencies = ["a-b[x]>=1.2; os_name == \'nt\'", "c_d"]\n[tool.poetry.dependencies]\ne-f = { version = "^2" }',
    "a-b >=1.2, c_d , e-f ^2, python >=3.11",
  ],
  ["requirements/dev.txt", "a-b==1.2\n", "a-b ==1.2"],
  [
    "build.gradle.kts",
    'id("org.jetbrains.kotlin.jvm") version "2.1"\napi("a-b:c-d:1.2")',
    "a-b:c-d 1.2, org.jetbrains.kotlin.jvm 2.1, kotlin 2.1",
  ],
  ["requirements-dev.txt", "# Tools\n-r base.txt\na-b==1.2  # Pinned\n", "a-b ==1.2  "],
  [
    "go.mod",
    "module x\ngo 1.24.1\nrequire (\n\texample.org/a/b/v2 v2.1.0\n\texample.org/c/d v1.0.0 // indirect\n)\n",
    "example.org/a/b/v2 2.1.0, go 1.24.1",
  ],
  [
    "Cargo.toml",
    '[package]\nname = "shop"\nrust-version = "1.80"\n[target.x.dev-dependencies]\na_b = { version = "0.4" }',
    "shop , a_b 0.4, rust 1.80",
  ],
  ["Gemfile", "ruby '3.3.1'\ngem 'a-b', '~> 7.1'\n", "a-b ~> 7.1, ruby 3.3.1"],
  [
    "libs.versions.toml",
    '[versions]\nkotlin = "2.1"\n[libraries]\nx = { module = "org.a:b-c", version.ref = "kotlin" }',
    "kotlin 2.1, org.a:b-c 2.1",
  ],
  [
    "build.gradle.kts",
    'kotlin { jvmToolchain(21) }\ndependencies { implementation("org.a:b-c:1.2") }',
    "org.a:b-c 1.2, java 21",
  ],
  [
    "pom.xml",
    "<java.version>17</java.version><artifactId>a-b</artifactId>\n<version>1.2</version>",
    "a-b 1.2, java 17",
  ],
  [
    "Package.swift",
    '// swift-tools-version: 5.9\n.package(url: "https://example.org/a/b-c.git", from: "1.2.0")',
    "b-c 1.2.0, swift 5.9",
  ],
  [
    "Shop.csproj",
    '<TargetFrameworks>net8.0;net9.0</TargetFrameworks><PackageReference Include="A.B" Version="1.2" />',
    "A.B 1.2, net 8.0, net 9.0",
  ],
  [".tool-versions", "nodejs 20.1.0\njava temurin-21\n", "nodejs 20.1.0, java 21"],
  [".nvmrc", "v22\n", "node 22"],
])("%s", (path, text, expected) => {
  expect(
    requirementsIn(path, text)
      .map(({ name, range }) => `${name} ${range}`)
      .join(", "),
  ).toBe(expected);
});

test.each([
  ["React 18, Node.js v20.1 and Tailwind CSS 4.", ["react 18", "node 20.1", "tailwind 4"]],
  [
    "- **Node version** - 20\n\n| Vite    | `^5.1` |\n\n.NET SDK 9.0.301, Go 1.24+",
    ["node 20", "vite 5.1", "net 9.0.301", "go 1.24"],
  ],
  ["Livewire 3.5+, Go 1.24 features, since Python 3.9, a loop (Go 1.22), React 17 → 18, the next 3 steps", []],
  ["```\nNode 18\n```", []],
])("%j gives %j", (text, expected) => {
  expect(namesIn("CLAUDE.md", Traced.plain(text), [versions]).map(({ name }) => name.value)).toEqual(expected);
});

const needs = (dependencies, path = "package.json") => ({ [path]: json({ dependencies }) });
const YARN = { "yarn.lock": "" };

test.each([
  [
    "a dependency",
    "`date-fns`, or @acme/kit, but no `diff`",
    needs({ "date-fns": "3", "@acme/kit": "1", diff: "5" }),
    needs({}),
    ["1 date-fns", "1 @acme/kit"],
  ],
  [
    "one that a command starts, unless that would fetch it",
    "`pnpm exec lint-staged`\n`npx lint-staged`\n`uv run --with lint-staged a`\n```sh\nuv run lint-staged --all\n```",
    needs({ "lint-staged": "3" }),
    needs({}),
    ["1 lint-staged", "5 lint-staged"],
  ],
  [
    "one that another package has",
    "`date-fns`",
    needs({ "date-fns": "3" }),
    { ...needs({}), ...needs({ "date-fns": "4" }, "web/package.json") },
    [],
  ],
  [
    "one that a manifest which does not parse had",
    "`date-fns` 3",
    needs({ "date-fns": "3" }),
    { "package.json": "{" },
    [],
  ],
  [
    "one that only a catalogue keeps",
    "`date-fns`",
    { ...needs({ "date-fns": "catalog:" }), "pnpm-workspace.yaml": "catalog:\n  date-fns: ^3.0.0" },
    needs({}),
    ["1 date-fns"],
  ],
  [
    "a Go module without its host",
    "`acme/http`",
    { "go.mod": "require example.org/acme/http/v2 v2.0.0\n" },
    { "go.mod": "" },
    ["1 acme/http"],
  ],
  [
    "a package that moved to another repository",
    "`@shop/kit`",
    { "kit/package.json": json({ name: "@shop/kit" }), "a.ts": "add('@shop/kit')" },
    { kit: null },
    [],
  ],
  [
    "versions, to the digits given",
    "React 18.2, Vite 5 and Vite 5.1",
    needs({ react: "^18.2.0", vite: "^5.1.0" }),
    needs({ react: "^19.0.0", vite: "^5.4.2" }),
    ["1 18.2 -> 19.0", "1 5.1 -> 5.4"],
  ],
  [
    "a version that another manifest still has",
    "Node 18",
    { ".nvmrc": "18", "package.json": json({ engines: { node: ">=18 <23" } }) },
    { ".nvmrc": "22" },
    [],
  ],
  [
    "a version that only an example has",
    "React 18",
    { ...needs({ react: "18" }), ...needs({ react: "18" }, "examples/a/package.json") },
    needs({ react: "19" }),
    ["1 18 -> 19"],
  ],
  ["a version that no file gives now", "Node 18", { ".nvmrc": "18" }, { ".nvmrc": null }, []],
  [
    "a framework by its maker's name",
    "Laravel 11",
    { "composer.json": json({ require: { "laravel/framework": "^11" } }) },
    { "composer.json": json({ require: { "laravel/framework": "^12" } }) },
    ["1 11 -> 12"],
  ],
  [
    "a version that moved into a catalogue, and up",
    "React 18",
    { "web/package.json": '{"dependencies": {"react": "^18.2.0"}}' },
    {
      "web/package.json": '{"dependencies": {"react": "catalog:"}}',
      "pnpm-workspace.yaml": "catalog:\n  react: ^19\n",
    },
    ["1 18 -> 19"],
  ],
  [
    "a version that moved into the workspace, and up",
    "Tokio 1.28",
    { "Cargo.toml": "[workspace]", "api/Cargo.toml": '[dependencies]\ntokio = "1.28"' },
    {
      "Cargo.toml": '[workspace.dependencies]\ntokio = "1.40"',
      "api/Cargo.toml": "[dependencies]\ntokio = { workspace = true }",
    },
    ["1 1.28 -> 1.40"],
  ],
  [
    "a pin that gave way to a newer one, beside a wide range",
    "Node 20",
    { ".nvmrc": "20", "package.json": '{"engines": {"node": ">=18"}}' },
    { ".nvmrc": null, ".node-version": "22" },
    ["1 20"],
  ],
  [
    "the version of Maven's parent",
    "Spring Boot 3.1",
    { "pom.xml": "<artifactId>spring-boot-starter-parent</artifactId><version>3.1.5</version>" },
    { "pom.xml": "<artifactId>spring-boot-starter-parent</artifactId><version>3.2.0</version>" },
    ["1 3.1 -> 3.2"],
  ],
  [
    "a package manager",
    "`yarn install`\n`yarn global add x`\n`yarn test` or `pnpm test`",
    YARN,
    { "yarn.lock": null, "pnpm-lock.yaml": "" },
    ["1 yarn -> pnpm"],
  ],
  [
    "one of Python's",
    "`poetry run pytest`",
    { "poetry.lock": "" },
    { "poetry.lock": null, "uv.lock": "" },
    ["1 poetry -> uv"],
  ],
  ["a stray lock file", "`yarn install`", { ...YARN, "bun.lock": "" }, { "yarn.lock": null }, []],
  [
    "one that a folder keeps",
    "`cd web && yarn install`",
    { ...YARN, "web/yarn.lock": "" },
    { "yarn.lock": null, "bun.lock": "" },
    [],
  ],
])("%s", async (_, text, files, change, expected) => {
  const project = plain({ "CLAUDE.md": text, ...files }).write(change);
  expect(await staleIn(project)).toEqual(expected.map((each) => `CLAUDE.md:${each}`));
});

test("each kind has words of its own, and only a command that the new manager takes as it is gets rewritten", async () => {
  const text = (tool, version) => `React ${version} and \`date-fns\`.\n\`${tool} run e2e\`\n\`yarn add -D x\`\n`;
  const manifest = (dependencies) => ({ "package.json": json({ scripts: { e2e: "x" }, dependencies }) });
  const project = plain({ "CLAUDE.md": text("yarn", 18), ...YARN, ...manifest({ react: "18", "date-fns": "3" }) });
  project.write({ "yarn.lock": null, "package-lock.json": "{}", ...manifest({ react: "19" }) });
  expect((await project.cli("check")).stdout.match(/^The .*/gm)).toEqual([
    "The dependency date-fns was removed, but 1 line still names it",
    "The version React 18 was replaced by React 19, but 1 line still names the old one",
    "The package manager yarn was replaced by npm, but 2 lines still name it",
  ]);
  await project
    .write({ "agloom-drift.yml": "reference-kinds: { version: error, tool: error }" })
    .cli("fix", "--follow-renames");
  expect(project.read("CLAUDE.md")).toBe(text("npm", 19));
});

test("a script is run by the new manager, and a dependency's program is left", async () => {
  const settings = { "agloom-drift.yml": "reference-kinds: { tool: error }\n" };
  const project = plain({
    "CLAUDE.md": "`yarn run e2e`\n\n`yarn run tsc`\n\n`cd web && yarn run dev`",
    "web/package.json": '{"scripts": {"dev": "x"}}',
    ...YARN,
    ...settings,
  });
  await project.write({ "yarn.lock": null, "package-lock.json": "{}" }).cli("fix", "--follow-renames");
  expect(project.read("CLAUDE.md")).toBe("`npm run e2e`\n\n`yarn run tsc`\n\n`cd web && npm run dev`");
});
