import fc from "fast-check";
import { expect, test } from "vitest";
import { config, Sandbox } from "../support/sandbox";
import { runs } from "../support/shared";

const line = fc.constantFrom(
  "Plain text.",
  "",
  "# Título 🚀",
  'Say "hi" \\ $1',
  "For ${values:team}.",
  "  indented\t",
  "--- a/x",
  "\\${env:X}",
  "<!-- agent:claude -->\nOnly Claude.\n<!-- /agent:claude -->",
);
const body = fc
  .tuple(fc.array(line, { maxLength: 5 }), fc.constantFrom("\n", "\r\n"), fc.boolean())
  .map(([lines, end, isEnded]) => `Start.${end}${lines.join(end)}${isEnded ? end : ""}`);
const frontmatter = fc.constantFrom(
  "",
  "---\nname: a\n---\n",
  '---\ndescription: "One, two"\noverride:\n  codex: { model: o3 }\n---\n',
);
const document = fc.tuple(frontmatter, body).map((parts) => parts.join(""));
const rules = fc
  .uniqueArray(fc.constantFrom('"git *": allow', '"git push *": deny', '"*": ask', '"rm *": deny'), { minLength: 1 })
  .map((all) => `shell:\n${all.map((rule) => `  - ${rule}\n`).join("")}`);
const servers = fc
  .subarray(["a", "b", "c"])
  .map((names) =>
    JSON.stringify({ mcpServers: Object.fromEntries(names.map((name) => [name, { command: name, args: [name] }])) }),
  );
const orGone = (arbitrary) => fc.option(arbitrary, { freq: 4 });
const sources = fc.record({
  ".agloom/config.yml": fc
    .shuffledSubarray(["claude", "codex", "gemini", "opencode", "kilocode"], { minLength: 1, maxLength: 3 })
    .map((ids) => config(ids.join(), "variables: { team: pay }")[".agloom/config.yml"]),
  "AGLOOM.md": document,
  "sub dir/AGLOOM.md": orGone(document),
  ".agloom/agents/a.md": orGone(document),
  ".agloom/skills/s/SKILL.md": orGone(document),
  ".agloom/skills/s/data.bin": orGone(fc.uint8Array({ maxLength: 80 }).map((bytes) => Buffer.from([0, ...bytes]))),
  ".agloom/mcp.json": orGone(servers),
  ".agloom/permissions.yml": orGone(rules),
});

const drift = async (project, ...flags) =>
  (await project.check(...flags)).files
    .filter(({ status }) => status !== "formatting" && status !== "unmanaged")
    .map(({ path, status }) => `${status} ${path}`);
const outputsOf = (project) =>
  Object.fromEntries(Object.entries(project.snapshot()).filter(([path]) => !/agloom/i.test(path.split("/")[0])));

test("for generated projects: a commit renders like its work tree, the patch gives what fix gives, that passes, and any new word is reported", async () => {
  const home = new Sandbox();
  let count = 0;
  const holds = async (first, second, choice) => {
    const project = home.sibling(`p${count++}`, first).init();
    await project.fix();
    project.commit();
    project.write(second).commit();

    expect(await drift(project, "--committed")).toEqual(await drift(project));
    const patch = (await project.cli("check", "--format", "patch")).bytes;
    if (patch.length > 0) project.apply(patch);
    const patched = outputsOf(project);
    project.git("stash", "--include-untracked");
    expect([(await project.cli("fix")).code, outputsOf(project)]).toEqual([0, patched]);
    expect(await drift(project)).toEqual([]);

    const editable = Object.keys(patched).filter(
      (path) => !path.endsWith("AGLOOM.md") && /Start|"(allow|deny)"[,\n]/.test(patched[path]),
    );
    const path = editable[choice % editable.length];
    project.edit(path, /Start|(?<=")(allow|deny)(?="[,\n])/, "other");
    expect(await drift(project)).toEqual([`changed ${path}`]);
  };
  await fc.assert(fc.asyncProperty(sources, sources, fc.nat(), holds), {
    seed: 9,
    numRuns: runs(40),
  });
});
