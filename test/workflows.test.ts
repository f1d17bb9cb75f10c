import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { NoOperationTraceWriter, parseWorkflow } from "@actions/workflow-parser";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { ACTION } from "./support/action";
import { ROOT } from "./support/sandbox";

const read = (path) => readFileSync(join(ROOT, path), "utf8");
const files = ["examples", ".github/workflows"].flatMap((folder) =>
  readdirSync(join(ROOT, folder))
    .filter((name) => !name.startsWith("gitlab"))
    .map((name) => `${folder}/${name}`),
);
const schemaErrors = (content) =>
  parseWorkflow({ name: "workflow.yml", content }, new NoOperationTraceWriter()).context.errors.getErrors();

test("GitHub's workflow schema rejects a misspelt key", () => {
  expect(schemaErrors(read("examples/check.yml").replace("runs-on", "run-on"))).not.toEqual([]);
});

test.each(files)("%s fits GitHub's schema and our action.yml, with its permissions and concurrency stated", (path) => {
  const [text, workflow] = [read(path), parse(read(path))];
  expect(schemaErrors(text)).toEqual([]);
  expect([typeof workflow.permissions, typeof workflow.concurrency.group]).toEqual(["object", "string"]);
  const ours = Object.values(workflow.jobs)
    .flatMap(({ steps }) => steps)
    .filter(({ uses }) => uses === "agloom/transpile-action@v1" || uses === "./");
  expect(ours.length > 0).toBe(!/(?:release|tools)\.yml$/.test(path));
  for (const step of ours) {
    expect(Object.keys(ACTION.inputs)).toEqual(expect.arrayContaining(Object.keys(step.with ?? {})));
    expect(workflow.permissions.contents).toBe((step.with?.mode ?? "check") === "check" ? "read" : "write");
  }
  expect(Object.keys(ACTION.outputs)).toEqual(
    expect.arrayContaining(Array.from(text.matchAll(/steps\.drift\.outputs\.([\w-]+)/g), (found) => found[1])),
  );
});

test.each(files)("%s uses no variable that only some runner images set", (path) => {
  const used = Array.from(read(path).matchAll(/\$([A-Z_]{2,})\b/g), ([, name]) => name);
  const isSet = (name) => /^(?:GITHUB|RUNNER)_/.test(name) || new RegExp(`\\b${name}[:=]`).test(read(path));
  expect(used.filter((name) => !isSet(name))).toEqual([]);
});
