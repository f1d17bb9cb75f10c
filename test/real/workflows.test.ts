import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { describeWith, program } from "../support/programs";
import { ROOT, run, Sandbox } from "../support/sandbox";
import { PRINTED, SHIPPED } from "../support/workflows";

const WORKFLOW = ".github/workflows/tested.yml";
/** The checkout action has had this input since v5.1.0, and actionlint's list is older. */
const NEWER_INPUT = 'input "allow-unsafe-pr-checkout" is not defined';

async function complaints(text, files = {}) {
  const own = ["action.yml", ".github/zizmor.yml"].map((path) => [path, readFileSync(join(ROOT, path))]);
  const { dir, env } = new Sandbox({
    ...Object.fromEntries(own),
    "dist/action/index.js": "",
    ...files,
    [WORKFLOW]: text,
  }).init();
  const results = await Promise.all([
    run(program("actionlint"), ["-ignore", NEWER_INPUT, WORKFLOW], { cwd: dir, env }),
    run(program("zizmor"), ["--offline", "--config", ".github/zizmor.yml", WORKFLOW], { cwd: dir, env }),
  ]);
  return results.map(({ code, all }) => (code === 0 ? "" : all));
}

describeWith([program("actionlint"), program("zizmor")], "actionlint and zizmor", () => {
  test.each([...SHIPPED, ...PRINTED])("have nothing against %s", async (_, text) => {
    expect(await complaints(text)).toEqual(["", ""]);
  });

  test.each([[[]], [["--vendor", "--generate", "echo 'a: b' > CLAUDE.md"]]])(
    "have nothing against that of init %j",
    async (flags) => {
      const project = new Sandbox({ "CLAUDE.md": "Rules.\n", "package-lock.json": "{}" }).init();
      await project.cli("init", ...flags);
      const { ".github/workflows/agent-files.yml": text, ...rest } = project.snapshot();
      expect(await complaints(text, rest)).toEqual(["", ""]);
    },
  );

  test("notice a misspelt event and a stored credential", async () => {
    const [[, sound]] = PRINTED;
    const [misspelt] = await complaints(sound.replace("pull_request", "pull-request"));
    const [, stored] = await complaints(sound.replace("persist-credentials: false", "lfs: false"));
    expect([misspelt, stored]).toEqual([
      expect.stringContaining("pull-request"),
      expect.stringContaining("artipacked"),
    ]);
  });
});
