import { readFileSync, statSync, truncateSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { ACTION, runAction } from "../support/action";
import { CLI, config, isWindows, ROOT, run, Sandbox, synced } from "../support/sandbox";

const BASIC = { ...config("claude, codex, gemini"), "AGLOOM.md": "one\ntwo\n" };
const NODES = [process.execPath, ...(process.env.AGLOOM_TEST_NODE ? [process.env.AGLOOM_TEST_NODE] : [])];

test.each(NODES)("drift fails the job, with one annotation, a summary and the outputs (%s)", async (node) => {
  const project = (await synced(BASIC)).bundled();
  project.edit("AGLOOM.md", "two", "three").commit();
  const before = [project.snapshot(), project.read(".git/index"), project.read(".git/config")];
  const { code, errors, summary, outputs, report } = await runAction(project, { node });
  expect([code, errors]).toMatchObject([
    1,
    [{ file: "AGLOOM.md", line: "2", text: expect.stringContaining("3 generated files") }],
  ]);
  expect(summary).toContain("```diff\n@@ -1,2 +1,2 @@\n one\n-two\n+three\n```");
  expect(Object.keys(outputs).sort()).toEqual(Object.keys(ACTION.outputs).sort());
  expect([outputs.drift, outputs.files, report.ok]).toEqual(["true", '["AGENTS.md","CLAUDE.md","GEMINI.md"]', false]);
  expect(readFileSync(join(outputs.rendered, "CLAUDE.md"), "utf8")).toBe("one\nthree\n");
  expect(JSON.parse(readFileSync(outputs.sarif, "utf8")).runs[0].results).toMatchObject([
    { level: "error", locations: [{ physicalLocation: { region: { startLine: 2 } } }] },
  ]);
  expect([project.snapshot(), project.read(".git/index"), project.read(".git/config")]).toEqual(before);

  project.apply(readFileSync(outputs.patch));
  project.commit();
  expect(await runAction(project, { node })).toMatchObject({
    code: 0,
    errors: [],
    outputs: { drift: "false", files: "[]" },
  });
});

test("file content and names are never read as workflow commands", async () => {
  const project = (await synced({ ...config(), "AGLOOM.md": "::error::context\nx\n" })).bundled();
  project
    .edit("AGLOOM.md", "x\n", "::set-output name=a::b\nsee ##[error]legacy\r::warning::c\n")
    .write({ ".agloom/agents/##[error]a.md": "x" })
    .commit();
  const { commands, log } = await runAction(project, { inputs: { lint: "off" } });
  expect(commands.filter(({ name }) => name !== "add-mask").map(({ name, title }) => [name, title])).toEqual(
    Array(2).fill(["error", "Generated files have drifted"]),
  );
  expect(log).toContain("+::set-output name=a::b");
});

test.skipIf(process.platform !== "linux")("colour appears on a terminal, unless NO_COLOR is set", async () => {
  const project = new Sandbox({ ...config(), "AGLOOM.md": "a\n" });
  const onTerminal = async (env) =>
    (
      await run("script", ["-qec", `"${process.execPath}" "${CLI}" check`, "/dev/null"], {
        cwd: project.dir,
        env: { ...project.env, ...env },
      })
    ).stdout;
  expect(
    [await onTerminal({}), await onTerminal({ NO_COLOR: "1" })].map((text) => text.includes("\x1b[32m+a")),
  ).toEqual([true, false]);
});

test.skipIf(isWindows)("a closed pipe is quiet", async () => {
  const project = new Sandbox({ ...config(), "AGLOOM.md": "line\n".repeat(100_000) });
  const piped = await run(
    "sh",
    ["-c", `"${process.execPath}" "${CLI}" check --references off --format patch | head -c 4`],
    {
      cwd: project.dir,
      env: project.env,
    },
  );
  expect(piped).toMatchObject({ stdout: "diff", stderr: "" });
});

test("the demo runs from the committed bundles", async () => {
  const { code, stdout } = await run(process.execPath, [join(ROOT, "scripts/demo.mjs")], { env: new Sandbox().env });
  expect(code).toBe(0);
  expect(stdout).toMatch(
    /AGLOOM\.md:7 changed[^]*\[bot\]: Regenerate[^]*openLedger was renamed[^]*should now be "src\/store\.ts"[^]*followed a rename[^]*are in sync\.\n$/,
  );
});

test.skipIf(!process.env.AGLOOM_TEST_NODE)(
  "compiled code is kept between runs, and a damaged cache is made anew",
  async () => {
    const project = await synced(BASIC);
    const cache = project.sibling("cache");
    const env = { ...project.env, NODE_DISABLE_COMPILE_CACHE: undefined, NODE_COMPILE_CACHE: cache.dir };
    const check = async () => (await run(process.env.AGLOOM_TEST_NODE, [CLI, "check"], { cwd: project.dir, env })).all;
    const verdict = await check();
    const [file] = Object.keys(cache.snapshot()).filter((path) => /agloom-drift-\w+-check$/.test(path));
    const { ino, size } = statSync(cache.path(file));
    expect([await check(), statSync(cache.path(file)).ino]).toEqual([verdict, ino]);
    truncateSync(cache.path(file), 1000);
    expect([verdict, await check()]).toEqual(
      Array(2).fill("Checked for drift, stale references and lint. All 3 generated files are in sync.\n"),
    );
    expect(statSync(cache.path(file)).size).toBeGreaterThan(size / 2);
    cache.write({ [file]: readFileSync(cache.path(file)).fill(0, size >> 2, size >> 1) });
    expect(await check()).toBe(verdict);
  },
);
