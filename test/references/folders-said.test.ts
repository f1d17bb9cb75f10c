import { expect, test } from "vitest";
import { DB, moveDb, plain, scripts, staleIn } from "../support/plain";

const WEB_DB = "export const cache = new Map();\n";
const fence = (text) => `\`\`\`sh\n${text}\n\`\`\``;

async function followed(project) {
  await project.fix("--follow-renames");
  return project.read("CLAUDE.md");
}

test.each([
  "## `apps/web`\n\n### Data\n\nRead this.\n\nQueries are in `src/db.ts`.",
  "| `apps/web` | `src/db.ts` |",
  "- The web app\n  - Is small\n  - Queries: `src/db.ts`",
  "Run these from `apps/web`.\n\n- One\n- `src/db.ts` has the queries",
  "Run these from `apps/web`.\n\nThe lint commands run from the root.\n\n- `node src/db.ts`",
  "# Shop\n\nRun these from `apps/web`:\n\n- `ls`\n\n## Start\n\n- `node src/db.ts`",
  "Run these after a change in `apps/web`.\n\n- `node src/db.ts`",
  "1. `cd apps/web`\n2. Wait\n3. Open `src/db.ts`",
  "The web app keeps its queries\nin `src/db.ts`.",
  "`npm test src/db.ts -w web`",
  "The paths below are relative to the web app.\n\n- One\n\nQueries are in `src/db.ts`.",
])("a path that may be a package's own is reported, and left: %j", async (text) => {
  const project = moveDb(plain({ "CLAUDE.md": text, "apps/web/src/db.ts": WEB_DB }));
  expect([(await staleIn(project)).length, await followed(project)]).toEqual([1, text]);
});

test.each([
  "## Web\n\nIt is small.\n\n## Data\n\nQueries are in `src/db.ts`.",
  "- The web app\n  - Is small\n- Queries: `src/db.ts`",
  "- `cd apps/web && ls`\n- Queries: `src/db.ts`",
  "- Use relative paths for imports in `apps/web`.\n- Queries: `src/db.ts`",
  "## Web\n\n[Queries](src/db.ts)",
])("a package that is named elsewhere holds back no rewrite: %j", async (text) => {
  const project = moveDb(plain({ "CLAUDE.md": text, "apps/web/src/db.ts": WEB_DB }));
  expect(await followed(project)).toBe(text.replace("src/db.ts", "src/store/db.ts"));
});

test.each([
  "In `apps/web`, `src/db.ts` has the cache.",
  "Unlike the cache in `apps/web`, the queries in `src/db.ts` hit Postgres.",
])(
  "where the top and a package both moved a path, a line that names the package has no replacement: %j",
  async (text) => {
    const project = plain({ "CLAUDE.md": `Queries are in \`src/db.ts\`.\n\n${text}`, "apps/web/src/db.ts": WEB_DB });
    project.write({ "src/db.ts": null, "src/sql.ts": DB, apps: null, "apps/web/src/memo.ts": WEB_DB });
    expect(await staleIn(project)).toEqual(["CLAUDE.md:1 src/db.ts -> src/sql.ts", "CLAUDE.md:3 src/db.ts"]);
  },
);

test("what a package lost before the line was written hides nothing", async () => {
  const project = plain({ "CLAUDE.md": "# Shop\n", "apps/web/src/db.ts": WEB_DB });
  project.write({ apps: null }).commit();
  project.write({ "CLAUDE.md": "Requests from `apps/web` go through `src/db.ts`.\n" }).commit();
  moveDb(project).commit();
  expect(await staleIn(project)).toEqual(["CLAUDE.md:1 src/db.ts"]);
});

test("a package's script does not get the new name of the top's", async () => {
  const text = `Inside \`apps/web\`:\n\n${fence("npm run dev")}\n`;
  const manifests = (top, web) => ({
    "package.json": scripts({ [top]: "a" }),
    "apps/web/package.json": scripts({ [web]: "b" }),
  });
  const project = plain({ "CLAUDE.md": text, ...manifests("dev", "dev") }).write(manifests("all", "serve"));
  expect([await staleIn(project), await followed(project)]).toEqual([["CLAUDE.md:4 dev"], text]);
});

test.each([
  ["1. Go to `docs`\n2. Run `npm run lint`", 0],
  [`Run these from \`docs\`.\n\n${fence("npm run lint")}`, 0],
  ["### In `docs`\n\n- `npm run lint`", 0],
  ["In `docs`, run `npm run lint` (not from the root).", 0],
  ["In `docs`, `npm run lint` checks what is in the root layout.", 0],
  ["- Build the pages in docs\n- Lint with `npm run lint`", 1],
  ["After changes in `docs`, run `npm run lint` from the repository root.", 1],
  ["- In docs\n  - Wait\n  - Wait more\n  - Lint with `npm run lint`", 0],
  ["Run all of these from `docs`.\n\n- `npm run lint` checks style.", 0],
  [`All commands run in \`docs\`.\n\n${fence("ls")}\n\nThen \`npm run lint\`.`, 0],
  ["Run from `docs`:\n\n| what | how |\n| - | - |\n| lint | `npm run lint` |", 0],
  ["The pages are in `docs`.\n\nRun `npm run lint`.", 1],
  ["Run these from `docs`.\n\n## Code\n\nRun `npm run lint`.", 1],
  ["Run these from `docs`.\n\n- `ls`\n\nFrom the repository root:\n\n- `npm run lint`", 1],
  ["In `docs`, run `npm run lint`. Its config lives at the repo root.", 0],
  ["In `docs`, run `npm run lint` and never edit files in the root.", 0],
  ["Settings are in the root. In `docs`, run `npm run lint`.", 0],
  ["After changes in `docs`, go on from the root: `npm run lint`.", 1],
  ["After changes in `docs`, run `npm run lint`, `ls` and `npm ci` from the repo root.", 1],
  ["Run these from the repo root, not from `docs`.\n\n- `npm run lint`", 1],
  ["Run these before a commit. The site is in `docs`.\n\n- `npm run lint`", 1],
  ["Helper scripts live in `docs`.\n\n- `npm run lint`", 1],
  ["# Site\n\nRun these from `docs`.\n\n# Server\n\n- `npm run lint`", 1],
  [`Run these from \`docs\`.\n\n${fence("# Build\nls")}\n\n${fence("# Lint\nnpm run lint")}`, 0],
  [fence("# in docs\nnpm run lint"), 0],
  ["Run `npm ci` at the root before running `npm run lint` in `docs`.", 0],
  ["Install from the root and then, in `docs`, run `npm run lint`.", 0],
  ["- Run the following from `docs`:\n  - `ls`\n- Server: `npm run lint`", 1],
  ["# Shop\n\nRun these from `docs`.\n\n## From the repository root\n\n- `npm run lint`", 1],
  ["Run from `docs`.\n\n- `npm run lint`", 0],
  ["Run these from `docs`.\n\nFrom the repo root run `npm run lint`.", 1],
  ["Run these from `docs`.\n\n- `ls`\n- From the repo root:\n  - `npm run lint`", 1],
  ["Run these from `docs`.\n\n- From the repo root:\n  - `ls`\n- `npm run lint`", 0],
  ["Run these from `docs`.\n\nRun the rest of the commands from the root.\n\n- `npm run lint`", 1],
  ["Run the following after changing anything in `docs`.\n\n- `npm run lint`", 1],
  ["Never run these commands from `docs`.\n\n- `npm run lint`", 1],
  ["- `npm run site` runs the scripts in `docs`\n- `npm run lint`", 1],
  ["# Shop\n\n## Site\n\nRun these from `docs`.\n\n## Server\n\n### Lint\n\n- `npm run lint`", 1],
])("only words that govern a script put it in a package: %j", async (text, count) => {
  const manifest = scripts({ lint: "x" });
  const project = plain({ "CLAUDE.md": text, "package.json": manifest, "docs/package.json": manifest });
  expect(await staleIn(project.write({ "package.json": scripts({}) }))).toHaveLength(count);
});

test.each([
  ["In `docs`, run `npm install`.\n\nElse run `npm install`.", ["CLAUDE.md:3 npm -> pnpm"]],
  ["Run these from `docs`.\n\n- `npm install` first", []],
  ["In docs/, run `npm install`.", []],
  ["## The docs site\n\nRun `npm install`.", ["CLAUDE.md:3 npm"]],
  ["## The docs site\n\nRun `cd src && npm install`.", ["CLAUDE.md:3 npm -> pnpm"]],
])("a folder that is named keeps its own package manager: %j", async (text, expected) => {
  const project = plain({ "CLAUDE.md": text, "package-lock.json": "{}", "docs/package-lock.json": "{}" });
  project.write({ "package-lock.json": null, "pnpm-lock.yaml": "" });
  expect(await staleIn(project)).toEqual(expected);
});

test.each([
  ["In `docs`, run `npm install`.", ["CLAUDE.md:1 npm -> pnpm"]],
  ["After changes in `docs`, run `npm install` and `npm test` from the repo root.", []],
  ["The site is in `docs`. For the server:\n\n- `npm install`", []],
])("only its own sentence holds a command to a folder that changed its manager: %j", async (text, expected) => {
  const project = plain({ "CLAUDE.md": text, "package-lock.json": "{}", "docs/package-lock.json": "{}" });
  project.write({ "docs/package-lock.json": null, "docs/pnpm-lock.yaml": "" });
  expect(await staleIn(project)).toEqual(expected);
});

test.each([
  "Run these from `web`.\n\n- `COMMAND`",
  "Inside `web`:\n\n1. Start it\n   ```sh\n   COMMAND\n   ```",
  `Run these from \`web\`.\n\nTo start it, run the following:\n\n${fence("COMMAND")}`,
  "## Commands\n\nRun these from `web`.\n\n### Build\n\n- `ls`\n\n### Start\n\n- `COMMAND`",
  "Run these from `web`.\n\nThe `.env` file lives in the repo root.\n\n- `COMMAND`",
  "Run these from `web`.\n\nRun the following to start `vite`.\n\n- `COMMAND`",
  "All commands below must be run\nfrom the `web` directory.\n\n- `COMMAND`",
  "- Run all commands from `web`.\n- `COMMAND` starts it.",
  "Run these from `web`, and the hooks from the root.\n\n- `COMMAND`",
  "Run these from `web`. Never run the scripts from the repo root.\n\n- `COMMAND`",
  "Run these from `web`.\n\n- Lint commands run from the repo root.\n- `COMMAND`",
  "When working in `web`, run these commands.\n\n- `COMMAND`",
  "After changing the UI run the following from `web`.\n\n- `COMMAND`",
  "Install from the repo root first, then run these commands from `web`.\n\n- `COMMAND`",
  "Paths below are relative to `web`.\n\n- `COMMAND`",
])("a folder that is said holds for a path, a script and a package manager alike: %j", async (text) => {
  const own = { "src/db.ts": WEB_DB, "package.json": scripts({ e2e: "x" }), "package-lock.json": "{}" };
  const inWeb = Object.fromEntries(Object.entries(own).map(([path, content]) => [`web/${path}`, content]));
  const command = "npm run e2e src/db.ts";
  const pages = { "CLAUDE.md": text.replace("COMMAND", command), "AGENTS.md": `Try \`${command}\`.` };
  const project = moveDb(plain({ ...own, "src/db.ts": DB, ...inWeb, ...pages }));
  project.write({ "package.json": scripts({}), "package-lock.json": null, "pnpm-lock.yaml": "" });
  const found = await staleIn(project);
  expect(found.map((each) => each.split(" ")[0])).toEqual(Array(3).fill("AGENTS.md:1"));
});

test("words that place the paths hold for one that stands alone", async () => {
  const text = "Paths are relative to `apps/web`.\n\nQueries are in `src/db.ts`.";
  expect(await staleIn(moveDb(plain({ "CLAUDE.md": text, "apps/web/src/db.ts": WEB_DB })))).toEqual([]);
});
