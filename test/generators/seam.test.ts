import { expect, test } from "vitest";
import { textContent } from "../../src/core/content";
import { readSource } from "../../src/core/source";
import { withOwnUnknowns } from "../../src/core/text/placeholders";
import { Traced } from "../../src/core/text/traced";
import { check } from "../../src/drift/check";
import { GENERATORS } from "../../src/generators";
import { ProjectFolder } from "../../src/project/folder";
import { openProject } from "../../src/project/open";
import { RunContext } from "../../src/project/run-context";
import { settingsSchema } from "../../src/project/settings";
import { brief, config, Sandbox, synced } from "../support/sandbox";

/** Copies `notes.txt` to the file that the setting `notes` names, and lists the outputs before it. */
const notes = (overrides = {}) => ({
  id: "notes",
  markers: ["notes.txt"],
  sources: { names: ["notes.txt"] },
  settings: {
    schema: { notes: { type: "string" } },
    read: (fields) => fields.optional("notes", "string"),
    loosenings: () => [],
  },
  dialects: [],
  isCheap: true,
  plans: 0,
  async plan(tree, { options: path, earlier }) {
    this.plans++;
    await new Promise((resolve) => setImmediate(resolve));
    const file = { tree, path: "notes.txt" };
    const apply = (_, { report }) =>
      textContent(Traced.join([Traced.of(readSource(file, report)), Traced.plain(earlier.paths().join())]));
    return (
      path && {
        writes: [{ path, inputs: [file], steps: "copied", apply }],
        folders: [],
        configPaths: [],
        possibleOutputs: () => [],
      }
    );
  },
  ...overrides,
});

function checkWith(generators, { dir, env }) {
  const context = new RunContext({ cwd: dir, env, generators, progress: () => {} });
  return withOwnUnknowns(() => check(openProject(new ProjectFolder(context, "."), { target: "work-tree" }).forDrift()));
}

const NOTES = { "agloom-drift.yml": "notes: NOTES.md\n", "notes.txt": "one\ntwo\n" };

test("a generator that is only added to the list gets settings, earlier outputs, causes and source lines", async () => {
  const project = await synced({ ...config(), "AGLOOM.md": "a\n" });
  project.write({ ...NOTES, "NOTES.md": "one\ntwo\nCLAUDE.md" }).commit();
  const generators = [...GENERATORS, notes()];
  expect(await checkWith(generators, project)).toMatchObject({ checked: 2, files: [], diagnostics: [] });
  expect(settingsSchema(generators).properties.notes).toEqual({ type: "string" });

  project.edit("notes.txt", "two", "2");
  expect((await checkWith(generators, project)).files.map(brief)).toEqual(["NOTES.md changed source notes.txt:2"]);
});

test.each([
  [true, "hand-edit", 7],
  [false, "unknown", 4],
])("with isCheap %s, five bad commits give the cause %s after %i plans", async (isCheap, cause, plans) => {
  const project = new Sandbox({ ...NOTES, "NOTES.md": "one\ntwo\n" });
  project.commit();
  for (const edit of "abcde") project.write({ "NOTES.md": edit }).commit();
  const generator = notes({ isCheap });
  const { files } = await checkWith([generator], project);
  expect([files[0].cause, generator.plans]).toEqual([cause, plans]);
});
