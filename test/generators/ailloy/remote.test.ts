import { createHash } from "node:crypto";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { GitHub } from "../../support/github";
import { Sandbox } from "../../support/sandbox";

const sha256 = (text) => createHash("sha256").update(text).digest("hex");

/** A project for which git.example/acme/* is served on loopback. `publish` hosts a repository with one tag per version. */
async function consumer() {
  const project = new Sandbox();
  project.commit();
  const github = await GitHub.start(project);
  project.configure(`[url "${github.url}/"]\ninsteadOf = https://git.example/`);
  const publish = (name, versions) => {
    const repository = project.sibling(name);
    const commits = Object.entries(versions).map(
      ([tag, files]) => [repository.write(files).commit(), repository.git("tag", tag)][0],
    );
    github.host(`acme/${name}`, repository);
    return commits;
  };
  return { project, github, publish };
}

const installed = (commit) => `apiVersion: v1
molds:
- name: molds
  source: git.example/acme/molds
  subpath: wiki
  version: wiki-v1.0.0
  commit: ${commit}
  castAt: 2026-01-02T03:04:05Z
  files:
  - .claude/commands/a.md
  - .claude/commands/old.md
  fileHashes:
    .claude/commands/a.md: stale
    .claude/commands/old.md: stale
  castOptions:
    valueFiles:
    - v.yaml
    setOverrides:
    - c=set
`;

test("a recorded mold needs no settings, checks offline, and keeps its record right", async () => {
  const { project, github, publish } = await consumer();
  const [first, second] = publish("molds", {
    "wiki-v1.0.0": {
      "wiki/mold.yaml": "name: wiki",
      "wiki/flux.yaml": "output: { c: .claude/commands }",
      "wiki/c/a.md": "{{a}} {{b}} {{c}}\n",
      "wiki/c/old.md": "old\n",
      "wiki/c/draft/x.md": "x",
      ".gitattributes": "draft export-ignore\n",
    },
    "wiki-v2.0.0": { "wiki/c/old.md": null, "wiki/c/new.md": "new\n" },
  });
  await project
    .write({
      ".ailloy/installed.yaml": installed(first.slice(0, 9)),
      ".ailloy/flux/git.example_acme_molds_wiki.yaml": "a: persisted",
      "v.yaml": "b: file",
    })
    .fix();
  expect([project.read(".claude/commands/a.md"), project.has(".claude/commands/draft")]).toEqual([
    "persisted file set\n",
    false,
  ]);
  project.commit();

  project.edit(".ailloy/installed.yaml", first.slice(0, 9), second);
  expect((await project.check()).brief).toEqual([
    ".claude/commands/new.md missing source .ailloy/installed.yaml:7",
    ".claude/commands/old.md orphan source .ailloy/installed.yaml:7",
  ]);
  await project.fix();
  expect(parse(project.read(".ailloy/installed.yaml")).molds[0]).toMatchObject({
    castAt: "2026-01-02T03:04:05Z",
    files: [".claude/commands/a.md", ".claude/commands/new.md"],
  });
  expect(parse(project.read(".ailloy/installed.yaml")).molds[0].fileHashes).toEqual({
    ".claude/commands/a.md": sha256("persisted file set\n"),
    ".claude/commands/new.md": sha256("new\n"),
  });

  github.stop();
  expect(await project.edit(".ailloy/installed.yaml", sha256("new\n"), "stale").check()).toMatchObject({
    code: 0,
    files: [],
    diagnostics: [],
  });
});

test("ingot, ore and mold dependencies are resolved by their manifests' versions", async () => {
  const { project, publish } = await consumer();
  const base = (version) => ({
    "mold.yaml": `name: base\nversion: ${version}`,
    "flux.yaml": "x: own\ny: own",
    "base.md": `${version} {{x}} {{y}}`,
  });
  publish("base", {
    "v1.0.0": base("1.0.0"),
    "v1.1.0": base("1.1.0"),
    "v1.2.0": base("1.2.0"),
    "v1.3.0": base("2.0.0"),
  });
  publish("mid", {
    "v1.0.0": {
      "mold.yaml": 'name: mid\ndependencies: [{ mold: git.example/acme/base, version: ">=1.0.0, !=1.2.0" }]',
    },
  });
  publish("sign", { "v1.0.0": { "ingot.yaml": "name: sign\nfiles: [a.md]", "a.md": "signed" } });
  publish("status", { "v1.0.0": { "ore.yaml": "name: status", "flux.yaml": "label: Open" } });
  const dependencies = [
    "{ mold: git.example/acme/base, version: ^1.0.0, as: b, with: { x: with } }",
    "{ mold: git.example/acme/mid@1.0.0 }",
    "{ ingot: git.example/acme/sign, version: v1.0.0 }",
    "{ ore: git.example/acme/status, version: 1.0.0, as: st }",
  ];
  project.write({
    "agloom-drift.yml": "molds: [{ source: ./mold, set: [b.y=set] }]",
    "mold/mold.yaml": `name: root\ndependencies: [${dependencies.join(", ")}]`,
    "mold/root.md": '{{ingot "sign"}} {{ore.st.label}}',
  });
  expect((await project.render()).files).toEqual({ "base.md": "1.1.0 with set", "root.md": "signed Open" });
  expect((await project.check()).rules).toEqual(["unpinned"]);
});
