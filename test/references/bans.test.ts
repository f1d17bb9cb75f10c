import { expect, test } from "vitest";
import { moveDb, plain, staleIn } from "../support/plain";

const fence = (text) => `\`\`\`sh\n${text}\n\`\`\``;

/** One page for all, since no text may reach past the next heading. */
async function followed(texts) {
  const project = moveDb(plain({ "CLAUDE.md": texts.map((text) => `## Rule\n\n${text}\n\n`).join("") }));
  const found = (await staleIn(project)).length;
  await project.fix("--follow-renames");
  const sections = project.read("CLAUDE.md").split("## Rule\n").slice(1);
  return { found, texts: sections.map((text) => text.trim()) };
}

test("a ban is reported, and does not pass to the successor", async () => {
  const texts = [
    "Do **not** use `src/db.ts`.",
    "_Never_ import `src/db.ts`.",
    "- **Don't** use `src/db.ts`",
    "Do NOT directly import from `src/db.ts`.",
    "You shouldn't rely on the old query helpers of `src/db.ts`.",
    "Do not use built-in `src/db.ts`.",
    "1) Deprecated: `src/db.ts`",
    "Never use `src/app.ts`, or `src/db.ts`.",
    "Stop using `src/db.ts`.",
    "- ❌ `src/db.ts`",
    "- **Bad:** `cat src/db.ts`",
    "`src/db.ts` must not be used.",
    "- `src/db.ts`: do not use",
    "`src/db.ts` is deprecated.",
    "Don't use these:\n\n- `src/app.ts`\n- `src/db.ts`",
    "- Never import:\n  - `src/db.ts`",
    "### Don'ts\n\n- `src/db.ts`",
    "**Avoid**\n\n- `src/db.ts`",
    `Never run this:\n\n${fence("node src/db.ts")}`,
    fence("# ❌ Wrong\nnode src/db.ts"),
    "### Never\n\n- Use `src/db.ts`",
    "- ❌ Run `node src/db.ts`",
    "Files to avoid:\n\n- `src/db.ts`",
    "### Things to avoid\n\n- `src/db.ts`",
    "Do not use these in new code:\n\n- `src/db.ts`",
    "Do not use the helpers in `src/db.ts`.",
    "Do not use the old client (`src/db.ts`).",
    "Avoid: the `src/db.ts` module",
    "### Deprecated modules\n\n- `src/db.ts`",
    "The following are deprecated:\n\n- `src/db.ts`",
    "`src/db.ts` is legacy, do not use it.",
    "`src/db.ts` is legacy. Never import it.",
    "`src/db.ts` and `src/app.ts` must not be used.",
    "`src/db.ts` (`oldClient`) is deprecated.",
    "- `src/db.ts`, `src/app.ts`: do not use",
    "`src/db.ts` / `src/app.ts` is old, never use it.",
    fence("node src/db.ts  # ❌ old"),
    fence("node src/db.ts  # do not use"),
  ];
  expect(await followed(texts)).toEqual({ found: texts.length, texts });
});

test("a name beside a ban is followed", async () => {
  const texts = [
    "Never edit `src/db.ts` by hand.",
    "Don't use raw SQL, use `src/db.ts`.",
    "Don't use raw SQL; `src/db.ts` has the queries.",
    "Don't forget to run `node src/db.ts`.",
    "Never commit without running `node src/db.ts`.",
    `Do not push without running:\n\n${fence("node src/db.ts")}`,
    `To avoid failures:\n\n${fence("node src/db.ts")}`,
    "Do not use raw SQL: all queries go to `src/db.ts`.",
    "If the hook does not run, check `src/db.ts`.",
    "Don't write your own, reuse `src/db.ts`.",
    "Never run SQL outside `src/db.ts`.",
    "Avoid cycles by importing `src/db.ts`.",
    "`src/db.ts` does not use an ORM.",
    "❌ `pg` → ✅ `src/db.ts`",
    "Do not use raw SQL.\n\n- Queries: `src/db.ts`",
    "Do not use raw SQL. The queries:\n\n- `src/db.ts`",
    "### Don'ts\n\n- Raw SQL: use `src/db.ts`",
    "Use `src/db.ts`, never use `pg`.",
    "Use `src/db.ts` (`pg` is deprecated).",
    `${fence("# ❌ Wrong\npsql")}\n\nReference: \`src/db.ts\``,
    "Raw SQL is deprecated, use `src/db.ts`.",
    "If the server is not running: `node src/db.ts`",
    fence("node src/db.ts  # does not use the cache"),
    fence("# ❌ Wrong\npsql\n# ✅ Right\nnode src/db.ts"),
  ];
  expect((await followed(texts)).texts).toEqual(texts.map((text) => text.replace("src/db.ts", "src/store/db.ts")));
});

test("a ban on a package manager outlives it, however it is put", async () => {
  const text =
    "Stop using `yarn install`.\n\n- ❌ `yarn test`\n\n`yarn start`, `yarn dev` must not be run.\n\nRun `yarn run e2e`.";
  const project = plain({ "CLAUDE.md": text, "yarn.lock": "" }).write({ "yarn.lock": null, "pnpm-lock.yaml": "" });
  expect(await staleIn(project)).toEqual(["CLAUDE.md:7 yarn -> pnpm"]);
});

test("a ban on something else hides no finding", async () => {
  const lines = [
    "Install with `yarn install` (do not use `npm`).",
    "Use `yarn install`, never use `npx`.",
    "Use `yarn install` (`npx` is deprecated).",
    "Do not use npm: `yarn install` is the way.",
    "Never run npx directly, `yarn install` gets the tools.",
    "Avoid committing until `yarn run build` passes.",
    "If the dev server is not running: `yarn run dev`",
  ];
  const project = plain({ "CLAUDE.md": lines.join("\n\n"), "yarn.lock": "" });
  expect(await staleIn(project.write({ "yarn.lock": null, "pnpm-lock.yaml": "" }))).toEqual(
    lines.map((_, at) => `CLAUDE.md:${2 * at + 1} yarn -> pnpm`),
  );
});
