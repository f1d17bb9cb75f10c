import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { config, Sandbox, synced } from "../support/sandbox";

const BASIC = { ...config(), "AGLOOM.md": "one\ntwo\n" };
const backedUp = ({ stdout }) => readFileSync(/^ {2}(.*CLAUDE\.md)$/m.exec(stdout)[1], "utf8");

test("an uncommitted hand edit is left, and backed up when it is discarded", async () => {
  const project = (await synced({ ...BASIC, "api/AGLOOM.md": "a\n" }))
    .edit("CLAUDE.md", "two", "mine")
    .edit("api/AGLOOM.md", "a", "b");
  expect(await project.cli("fix")).toMatchObject({ code: 1, stderr: expect.stringContaining("--discard-edits") });
  expect([project.read("CLAUDE.md"), project.read("api/CLAUDE.md")]).toEqual(["one\nmine\n", "b\n"]);
  expect([backedUp(await project.fix("--discard-edits")), project.read("CLAUDE.md")]).toEqual([
    "one\nmine\n",
    "one\ntwo\n",
  ]);
});

test("a committed hand edit is overwritten, and its commit is named", async () => {
  const project = await synced(BASIC);
  const commit = project.edit("CLAUDE.md", "two", "mine").commit();
  project.commit("Later");
  expect((await project.fix()).stdout).toBe(
    `wrote   CLAUDE.md (this overwrote a hand edit, which is in commit ${commit.slice(0, 12)})\nUpdated 1 file.\n`,
  );
});

test("what fix wrote itself is no hand edit, however often the source changes between commits", async () => {
  const project = await synced(BASIC);
  for (const text of ["one\n2\n", "one\n3\n", "one\ntwo\n"]) {
    expect((await project.write({ "AGLOOM.md": text }).check()).files[0].cause).toBe("source");
    expect((await project.fix()).stdout).toBe("wrote   CLAUDE.md\nUpdated 1 file.\n");
  }
});

test("outside git, content that was not rendered is backed up first", async () => {
  const project = new Sandbox({ ...BASIC, "CLAUDE.md": "hand-written\n" });
  expect(backedUp(await project.fix())).toBe("hand-written\n");
  expect(Object.keys(project.snapshot())).toEqual([".agloom/config.yml", "AGLOOM.md", "CLAUDE.md"]);
});

test("everything but history works where git is not installed", async () => {
  const project = (await synced(BASIC)).edit("AGLOOM.md", "two", "2");
  expect((await project.check({ PATH: "" })).brief).toEqual(["CLAUDE.md changed unknown AGLOOM.md:2"]);
  await project.fix({ PATH: "" });
  expect(project.read("CLAUDE.md")).toBe("one\n2\n");
});
