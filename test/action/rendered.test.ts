import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { runAction } from "../support/action";
import { config, synced } from "../support/sandbox";

const agent = (name, rest = "") => `---\nname: ${name}\ndescription: d\n${rest}---\nBody.\n`;
const filesIn = (folder) =>
  readdirSync(folder, { recursive: true }).filter((path) => statSync(join(folder, path)).isFile());

async function rendered(project) {
  const { outputs, ...result } = await runAction(project);
  const files = Object.fromEntries(
    filesIn(outputs.rendered).map((path) => [
      path.replaceAll("\\", "/"),
      readFileSync(join(outputs.rendered, path), "utf8"),
    ]),
  );
  return { ...result, files, statOf: (path) => statSync(join(outputs.rendered, path)) };
}

test("`rendered` holds every render, equal ones as one file that is not the work tree's", async () => {
  const project = await synced({
    ...config("claude, codex, gemini"),
    "AGLOOM.md": "one\n",
    ".agloom/agents/a.md": agent("a"),
    ".agloom/agents/b.md": agent("b"),
  });
  project.edit(".agloom/agents/b.md", "Body", "Other").edit("GEMINI.md", "one", "typed").commit();
  const { files, statOf } = await rendered(project);
  expect(files).toEqual((await project.render()).files);
  expect(statOf("CLAUDE.md").ino).toBe(statOf("AGENTS.md").ino);
  expect(statSync(project.path("CLAUDE.md")).nlink).toBe(1);
});

test("what was written before an error was found is taken away", async () => {
  const project = await synced({ ...config(), "AGLOOM.md": "one\n", ".agloom/agents/a.md": agent("a") });
  project.edit(".agloom/agents/a.md", "Body", "${values:absent}").commit();
  expect(await rendered(project)).toMatchObject({ code: 1, errors: [{ file: ".agloom/agents/a.md" }] });
  expect((await rendered(project)).files).toEqual({});
});

test("in the other dialect, `rendered` and lint hold nothing of the usual one", async () => {
  const project = await synced({
    ...config("codex"),
    "agloom-drift.yml": "dialect: docs\n",
    "AGLOOM.md": "one\n",
    ".agloom/agents/a.md": agent("a", "color: red\n"),
  });
  project.write({ "agloom-drift.yml": null }).commit();
  const { files, warnings } = await rendered(project);
  expect(Object.keys(files).sort()).toEqual([".codex/agents/a.md", "AGENTS.md"]);
  expect(warnings.map(({ text }) => text)).toEqual([expect.stringContaining("a.md is not TOML")]);
});

test("an orphan, which the repair deletes, causes no lint finding", async () => {
  const project = await synced({ ...config(), ".agloom/skills/ship/SKILL.md": agent("ship") });
  project.write({ ".agloom/skills": null, ".agloom/commands/ship.md": "Ship it.\n" }).commit();
  expect(await rendered(project)).toMatchObject({ code: 1, warnings: [] });
});

test.each(["source", "bundle"])(
  "several hundred files, which a second thread writes, are all there (%s)",
  async (form) => {
    const agents = Array.from({ length: 300 }, (_, at) => [`.agloom/agents/a${at}.md`, agent(`a${at}`)]);
    const project = await synced({ ...config("claude, gemini"), ...Object.fromEntries(agents) });
    const { files } = await project.render();
    expect((await rendered(form === "bundle" ? project.bundled() : project)).files).toEqual(files);
    project.write({ ".agloom/agents/z.md": "${values:absent}" });
    expect((await rendered(project)).files).toEqual({});
  },
);
