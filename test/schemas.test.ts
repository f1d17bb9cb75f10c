import { readFileSync } from "node:fs";
import { join } from "node:path";
import Ajv from "ajv";
import { format } from "prettier";
import { expect, test } from "vitest";
import { GENERATORS } from "../src/generators";
import { settingsSchema } from "../src/project/settings";
import { CAUSES, STATUSES } from "../src/core/findings/drift";
import { REFERENCE_KINDS } from "../src/references/kinds";
import { config, ROOT, Sandbox, synced } from "./support/sandbox";

const schemaText = (name) => readFileSync(join(ROOT, `schemas/${name}.schema.json`), "utf8");
const settings = JSON.parse(schemaText("agloom-drift"));
const ajv = new Ajv({ strictTypes: false });

test("the published settings schema is the one that the parts make", async () => {
  const text = await format(JSON.stringify(settingsSchema(GENERATORS)), { parser: "json", printWidth: 120 });
  await expect(text).toMatchFileSnapshot(join(ROOT, "schemas/agloom-drift.schema.json"));
});

test("the published report schema has every kind of reference", async () => {
  const kinds = JSON.stringify(REFERENCE_KINDS.map(({ id }) => id));
  const text = schemaText("report").replace(/(?<="kind": \{\s*"enum": )\[[^\]]*\]/, kinds);
  await expect(await format(text, { parser: "json", printWidth: 120 })).toMatchFileSnapshot(
    join(ROOT, "schemas/report.schema.json"),
  );
});

test.each([
  [{ ignore: ["a/**"], strict: true, dialect: "docs", adapters: "all", lint: { "fm-bom": "off" } }, true],
  [{ molds: [{ source: "./m", values: [], set: ["a=b"], "with-workflows": true }] }, true],
  [{ strict: "yes" }, false],
  [{ ignore: ["!a"] }, false],
  [{ adapters: [] }, false],
  [{ molds: [{ values: [] }] }, false],
  [{ lint: { "fm-bom": "loud" } }, false],
])("the schema and the command agree on %j", async (value, isValid) => {
  const { code } = await new Sandbox({
    ...config(),
    "m/mold.yaml": "name: m",
    "agloom-drift.yml": JSON.stringify(value),
  }).check();
  expect([ajv.validate(settings, value), code === 0]).toEqual([isValid, isValid]);
});

test("reports fit their schema, which names every field", async () => {
  const schema = JSON.parse(schemaText("report"), (_, value) =>
    value?.type === "object" ? { ...value, additionalProperties: false } : value,
  );
  const { status, cause } = schema.properties.files.items.properties;
  expect([status.enum, cause.enum]).toEqual([STATUSES, CAUSES]);
  const project = await synced({ ...config(), "AGLOOM.md": "a\n", ".agloom/agents/a.md": "a", ".agloom/mcp.yaml": "" });
  const texts = [(await project.cli("lint", "--format", "json")).stdout];
  for (const files of [{ "AGLOOM.md": "b\n", ".agloom/agents": null }, { "AGLOOM.md": "${values:x}" }])
    texts.push((await project.write(files).check()).text);
  for (const text of texts) expect(ajv.validate(schema, JSON.parse(text)) || ajv.errorsText()).toBe(true);
});
