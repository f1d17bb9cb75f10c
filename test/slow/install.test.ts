import { cpSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { fixture, isWindows, ROOT, run } from "../support/sandbox";

async function npm(sandbox, ...args) {
  const result = await run("npm", [...args, "--offline", "--no-audit", "--no-fund"], {
    cwd: sandbox.dir,
    env: sandbox.env,
  });
  expect(result.code, result.all).toBe(0);
  return result.stdout.trim();
}

const SOURCES = {
  "a tarball": async (project) => {
    const packs = project.sibling("packs");
    return packs.path(await npm(packs, "pack", ROOT, "--silent"));
  },
  "a git URL": (project) => {
    const repository = project.sibling("repository");
    for (const name of ["package.json", "package-lock.json", "action.yml", "dist", "docs", "schemas"])
      cpSync(join(ROOT, name), repository.path(name), { recursive: true });
    repository.commit();
    return `git+${pathToFileURL(repository.dir).href}`;
  },
};

test.skipIf(isWindows).each(Object.keys(SOURCES))(
  "installed from %s it pulls in nothing, and works as a pre-commit hook",
  async (source) => {
    const project = fixture("demo").write({ "package.json": '{ "type": "module" }', ".gitignore": "node_modules\n" });
    await npm(project, "install", "--save-dev", "--allow-git=all", await SOURCES[source](project));
    expect(readdirSync(project.path("node_modules")).filter((name) => !name.startsWith("."))).toEqual(["@agloom"]);
    expect(readdirSync(project.path("node_modules/@agloom/transpile-action/schemas"))).toEqual([
      "agloom-drift.schema.json",
      "report.schema.json",
    ]);

    const help = await run(project.path("node_modules/.bin/agloom-drift"), ["--help"], { env: project.env });
    const [, page, name] = /(docs\/\S+) in the package (\S+)\./.exec(help.stdout);
    expect(project.read(`node_modules/${name}/${page}`)).toMatch(/^# Getting started/);

    const [check, fix] = parse(readFileSync(join(ROOT, ".pre-commit-hooks.yaml"), "utf8")).map(
      ({ entry }) => `node_modules/.bin/${entry}`,
    );
    project
      .init()
      .write({ ".git/hooks/pre-commit": { executable: `#!/bin/sh\nexec ${check}\n` } })
      .commit();
    expect(() => project.edit("AGLOOM.md", "npm test", "pnpm test").git("commit", "--all", "-m", "Stale")).toThrow(
      "AGLOOM.md:7 changed",
    );
    await run("sh", ["-c", fix], { cwd: project.dir, env: project.env });
    project.git("commit", "--all", "-m", "Regenerated");
    expect(project.git("show", "HEAD:CLAUDE.md")).toContain("pnpm test");
  },
);
