import { expect, test } from "vitest";
import { main } from "../../../src/cli/main";
import { runAction } from "../../support/action";
import { basic, GitHub } from "../../support/github";
import { config, manifest, recorder, Sandbox, synced } from "../../support/sandbox";

const URL = "https://git.example/acme/kit.git";

/** A plugin repository on loopback, with the tag v1 one commit behind main. */
async function served() {
  const project = new Sandbox();
  project.commit();
  const github = await GitHub.start(project);
  const kit = project.sibling("kit", {
    "plugin.yml": manifest("kit"),
    "AGLOOM.md": "one\n",
    "web/plugin.yml": manifest("web"),
    "web/AGLOOM.md": "web\n",
  });
  const first = kit.commit();
  kit.git("tag", "-a", "v1", "-m", "v1");
  const second = kit.write({ "AGLOOM.md": "two\n" }).commit();
  github.host("acme/kit", kit);
  project.configure(`[url "${github.url}/"]\ninsteadOf = https://git.example/`);
  const use = (...entries) =>
    project.write(config("claude", `plugins:\n${entries.map((entry) => `  - ${JSON.stringify(entry)}\n`).join("")}`));
  return { project, github, first, second, use };
}

test("a git plugin is found by tag, branch, commit and subfolder, in both spellings", async () => {
  const { use, first } = await served();
  const entries = [
    `${URL}#v1`,
    `${URL}#main`,
    `${URL}#${first}`,
    URL,
    `${URL}//web#v1`,
    `${URL}#v1//web`,
    { git: URL, ref: "v1", path: "web" },
  ];
  const results = [];
  for (const entry of entries) results.push((await use(entry).render()).files["CLAUDE.md"]);
  expect(results.join("")).toBe("one\ntwo\none\ntwo\nweb\nweb\nweb\n");
});

test("a pinned plugin checks offline the second time; an unpinned one warns, and is an error offline", async () => {
  const { project, github, use, second } = await served();
  expect((await use(`${URL}#main`).check()).diagnostics).toMatchObject([
    { rule: "unpinned", line: 3, message: expect.stringContaining(second) },
  ]);
  await use(`${URL}#v1`).fix();
  github.stop();
  expect(await project.check()).toMatchObject({ code: 0, diagnostics: [] });
  expect(await use(`${URL}#main`).check()).toMatchObject({
    code: 2,
    diagnostics: [{ rule: "fetch-failed", path: ".agloom/config.yml", line: 3 }],
  });
});

test("two runs can fill one cache at the same time", async () => {
  const { use } = await served();
  const project = use(`${URL}#v1`, `${URL}//web#main`);
  const results = await Promise.all([project.render(), project.render(), project.render()]);
  expect(results.map(({ files }) => files["CLAUDE.md"])).toEqual(["web\n", "web\n", "web\n"]);
});

test("a remote that hangs, or asks for a password, ends in a clear error", async () => {
  const { github, use } = await served();
  github.beforeGit = () => true;
  expect(await use(URL).cli("check", { AGLOOM_DRIFT_GIT_TIMEOUT: "1" })).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("timed out"),
  });
  github.beforeGit = (_, response) => response.writeHead(401, { "www-authenticate": "Basic" }).end();
  expect(await use(URL).cli("check")).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("terminal prompts disabled"),
  });
});

test("the plugin token goes to the GitHub server and to no other", async () => {
  const { project, github, use } = await served();
  const sent = () => new Set(github.gitRequests.splice(0).flatMap(({ authorization }) => authorization));
  await use(URL).cli("check", { AGLOOM_GIT_TOKEN: "kit-token" });
  expect(sent()).toEqual(new Set());
  await project.cli("check", { AGLOOM_GIT_TOKEN: "kit-token", ...github.env });
  expect(sent()).toEqual(new Set([basic("kit-token")]));
  await runAction(project, { inputs: { "plugin-token": "other-token" }, env: github.env });
  expect(sent()).toEqual(new Set([basic("other-token")]));
});

test("a new ref points at the entry that pins it", async () => {
  const { project, use, second } = await served();
  await use(`${URL}#v1`).fix();
  project.commit();
  expect((await use(`${URL}#${second}`).check()).brief).toEqual(["CLAUDE.md changed source .agloom/config.yml:3"]);
});

test("a credential in a plugin's URL is never shown", async () => {
  const { project, github, use } = await served();
  project.configure(`[url "${github.url}/"]\ninsteadOf = https://bot:hunter2secret@git.example/`);
  for (const ref of ["main", "gone", "-x"]) {
    const { all } = await use(`https://bot:hunter2secret@git.example/acme/kit.git#${ref}`).cli("check");
    expect([all.includes("git.example"), all.includes("hunter2")]).toEqual([true, false]);
  }
});

test.each([
  [{ git: "--upload-pack=touch x" }],
  [{ git: "ext::sh -c touch% x" }],
  [{ git: "file:///tmp/x" }],
  [{ git: "ssh://-oProxyCommand=x/y" }],
  [{ git: URL, ref: "--upload-pack=x" }],
  [{ git: URL, ref: "main:refs/heads/x" }],
  [{ git: URL, path: "../x" }],
])("%j is refused before git runs", async (entry) => {
  const project = new Sandbox(config("claude", `plugins: [${JSON.stringify(entry)}]`));
  expect(await project.check()).toMatchObject({ code: 2, rules: ["plugin"] });
});

test("each layer sees only its own values, and the last writer of a file wins", async () => {
  const project = new Sandbox({
    ...config("claude", "variables: { v: project }\nplugins:\n  - { path: ../kit, values: { v: given } }"),
    ".agloom/docs/b.md": "${values:v}",
  });
  project.sibling("kit", {
    "plugin.yml": manifest("kit", "variables: { v: { description: d, default: own } }"),
    "docs/a.md": "${values:v}",
    "docs/b.md": "lost",
  });
  expect((await project.render()).files).toEqual({ ".claude/docs/a.md": "given", ".claude/docs/b.md": "project" });
  expect((await runAction(project)).errors[0].text).toContain("outside the workspace");
});

test("a plugin's deny rule that a later layer replaces is a warning", async () => {
  const project = await synced({
    ...config("claude, opencode", "plugins: [.kit]"),
    ".kit/plugin.yml": manifest("kit"),
    ".kit/permissions.yml": 'shell:\n  - "curl *": deny\n',
    ".agloom/permissions.yml": 'shell:\n  - "rm *": deny\n',
  });
  const message = expect.stringContaining('.claude/settings.json, which loses the deny of "curl *"');
  expect((await project.check()).diagnostics).toMatchObject([
    { rule: "layer-replaced", path: ".kit/permissions.yml", line: 2, message },
  ]);
});

test("fetching shows progress on a terminal, and none in a pipe", async () => {
  const project = (await served()).use(URL);
  const { stdout, stderr, result } = recorder();
  const invocation = {
    args: ["check"],
    cwd: project.dir,
    env: project.env,
    stdout,
    stderr: { ...stderr, isTTY: true },
  };
  const onTerminal = result(await main(invocation));
  expect(
    [onTerminal.stderr, (await project.cli("check")).all].map((text) => text.includes(`Fetching ${URL} (1 of 1)`)),
  ).toEqual([true, false]);
});

test("errors in plugin entries come in the order of their lines", async () => {
  const project = new Sandbox(config("claude", "plugins:\n  - ./absent\n  - 7\n  - ./missing\n"));
  expect((await project.check()).diagnostics.map(({ line }) => line)).toEqual([3, 4, 5]);
});
