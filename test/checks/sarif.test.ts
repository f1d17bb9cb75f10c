import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { CODE, moveDb } from "../support/plain";
import { config, ROOT, synced } from "../support/sandbox";

const sarifOf = async (project, ...flags) =>
  JSON.parse((await project.cli("check", "--format", "sarif", ...flags)).stdout).runs[0];
const brief = ({
  ruleId,
  level,
  locations: [
    {
      physicalLocation: { artifactLocation, region },
    },
  ],
}) => `${ruleId} ${level} ${artifactLocation.uri}:${region.startLine}`;

test("levels agree with the verdict, each result has a line in a file that exists, and each rule its help", async () => {
  const project = await synced({
    ...CODE,
    ...config(),
    "AGLOOM.md": "One.\nSee `src/db.ts`.\n",
    ".agloom/agents/gone.md": "x\n",
    ".agloom/agents/bare.md": "---\nname: bare\n---\n",
  });
  project.edit("AGLOOM.md", "One", "Two").commit();
  moveDb(project).write({ ".agloom/agents/gone.md": null }).commit();
  const { results, tool } = await sarifOf(
    project,
    "--base",
    "HEAD^",
    "--fail-on",
    "new-drift",
    "--references",
    "error",
  );
  expect(results.map(brief)).toEqual([
    "drift-orphan error .claude/agents/gone.md:1",
    "drift-changed warning AGLOOM.md:1",
    "stale-reference error AGLOOM.md:2",
  ]);
  expect(results[2].fixes[0].artifactChanges[0].replacements).toEqual([
    {
      deletedRegion: { startLine: 2, endLine: 2, startColumn: 6, endColumn: 15 },
      insertedContent: { text: "src/store/db.ts" },
    },
  ]);
  expect(
    tool.driver.rules.map(({ id, shortDescription, fullDescription, help }) => [
      id,
      [shortDescription, fullDescription, help].every(({ text }) => text.length > 20),
    ]),
  ).toEqual(results.map(({ ruleId }) => [ruleId, true]));

  const lenient = await sarifOf(
    project.edit("AGLOOM.md", "See", "\nSee"),
    "--fail-on",
    "never",
    "--references",
    "error",
  );
  expect(lenient.results.map(({ ruleId, level }) => `${ruleId} ${level}`).sort()).toEqual([
    "agent-required warning",
    "drift-changed warning",
    "drift-orphan warning",
    "stale-reference warning",
  ]);
  expect(lenient.results.find(({ ruleId }) => ruleId === "stale-reference").partialFingerprints).toEqual(
    results[2].partialFingerprints,
  );
});

test("the example uploads only what searched all of history, and did not fail", () => {
  const { on, jobs } = parse(readFileSync(join(ROOT, "examples/sarif.yml"), "utf8"));
  const [checkout, , upload] = jobs.scan.steps;
  expect([Object.keys(on), checkout.with["fetch-depth"], upload.if]).toEqual([
    ["schedule", "workflow_dispatch"],
    0,
    undefined,
  ]);
});
