import fc from "fast-check";
import { dump } from "js-yaml";
import { stringify } from "smol-toml";
import { expect, test } from "vitest";
import { config, Sandbox, synced } from "../../support/sandbox";
import { runs } from "../../support/shared";

const OVERLAYS = ".agloom/overlays/claude";

async function patched(base, patch) {
  const project = new Sandbox({
    ...config(),
    "x.json": JSON.stringify(base),
    [`${OVERLAYS}/x.patch.json`]: JSON.stringify(patch, null, 1),
  });
  const { files, stderr } = await project.render();
  return files["x.json"] ? JSON.parse(files["x.json"]) : stderr.split("\n")[0];
}

test.each([
  [
    { a: [1, 2, 3] },
    { a: { $append: [9], $remove: [2], $insertAt: { index: -1, items: [5] }, $prepend: [0] } },
    { a: [0, 1, 5, 3, 9] },
  ],
  [{}, { a: { $append: [1], $set: [] }, b: { c: 1 } }, { a: [1], b: {} }],
  [{ a: 1 }, { a: { $merge: { b: null } } }, { a: { b: null } }],
  [
    { a: { l: [{ k: 1 }], m: [7] } },
    { a: { $mergeBy: { key: "k", items: [{ k: 1, v: 2 }] } } },
    { a: { l: [{ k: 1, v: 2 }], m: [7] } },
  ],
  [{ a: [{}] }, { a: { 0: { b: { $set: 1 } } } }, { a: [{ b: 1 }] }],
  [{ a: 1, b: 2 }, { $merge: { c: 3 }, $unset: ["a"] }, { b: 2 }],
  [
    {},
    { a: { $append: [1] } },
    `${OVERLAYS}/x.patch.json:3: error: $append at a needs a list there, but the value is missing`,
  ],
  [{}, { $schema: "x" }, `${OVERLAYS}/x.patch.json:2: error: $schema at the root is no patch operation`],
  [
    { a: null },
    { a: { b: {} } },
    `${OVERLAYS}/x.patch.json:3: error: b at a cannot be reached, because the value there is empty`,
  ],
])("%j patched by %j", async (base, patch, expected) => {
  expect(await patched(base, patch)).toEqual(expected);
});

test("a patch cannot reach Object.prototype", async () => {
  const result = await patched({}, JSON.parse('{ "__proto__": { "polluted": { "$set": 1 } }, "other": {} }'));
  expect(JSON.stringify(result)).toBe('{"__proto__":{"polluted":1},"other":{}}');
});

test("a base that does not parse is an error with its path, format and position, and none of its text", async () => {
  const project = new Sandbox({ ...config(), "x.toml": 'a = 1\nkey = "s3cret\n', [`${OVERLAYS}/x.toml`]: "b = 2\n" });
  const { code, stderr } = await project.cli("check");
  expect([code, stderr.includes("s3cret")]).toEqual([2, false]);
  expect(stderr).toMatch(/^x\.toml:2: error: cannot be merged into: invalid TOML at line 2, column \d+/);
});

test("appended items are never doubled, and Agloom's doubled ones are in sync", async () => {
  const project = await synced({
    ...config(),
    "x.json": '{ "l": ["mine"] }',
    [`${OVERLAYS}/x.patch.json`]: '{ "l": { "$append": ["ours"] } }',
  });
  expect((await project.fix()).stdout).toContain("Nothing to do");
  expect(project.json("x.json").l).toEqual(["mine", "ours"]);
  project.write({ "x.json": (await project.render()).files["x.json"] });
  expect([project.json("x.json").l, (await project.check()).files]).toEqual([["mine", "ours", "ours"], []]);
});

test.each([
  ["a null in a new subtree", "x.json", '{ "mine": 1 }', '{ "t": { "a": 1, "b": null } }'],
  ["a YAML anchor", "x.yaml", "mine: 1\n", "a: &x { k: 1 }\nb: *x\n"],
  ["a date", "x.toml", "mine = 1\n", "since = 2025-01-02\n"],
])("Agloom's first and second run are both in sync: %s", async (_, name, base, overlay) => {
  const project = new Sandbox({ ...config(), [name]: base, [`${OVERLAYS}/${name}`]: overlay });
  const forms = new Set();
  for (let run = 0; run < 2; run++) {
    forms.add(project.write((await project.render()).files).read(name));
    expect((await project.check()).files).toEqual([]);
  }
  expect(forms.size).toBe(2);
});

test("for generated overlays and patches, fix then check passes and a second fix changes nothing", async () => {
  const key = fc.constantFrom("a", "b", "c");
  const scalar = fc.oneof(fc.integer({ min: 0, max: 3 }), fc.constantFrom("x", "y z", true));
  const item = fc.oneof(scalar, fc.record({ id: fc.integer({ min: 0, max: 2 }), v: scalar }));
  const items = fc.array(item, { maxLength: 3 });
  const map = (leaf) =>
    fc.dictionary(key, fc.oneof(leaf, fc.dictionary(key, leaf, { noNullPrototype: true })), { noNullPrototype: true });
  const listOperations = fc.record(
    {
      $append: items,
      $prepend: items,
      $remove: items,
      $insertAt: fc.record({ index: fc.integer({ min: -3, max: 3 }), items }),
      $mergeBy: fc.record({
        key: fc.constant("id"),
        items: fc.array(fc.record({ id: fc.integer({ min: 0, max: 2 }), w: scalar }), { maxLength: 2 }),
      }),
    },
    { requiredKeys: [] },
  );
  const mapOperations = fc.oneof(
    fc.record({ $set: map(scalar) }),
    fc.record({ $merge: map(scalar), $unset: fc.array(key) }, { requiredKeys: [] }),
  );
  const printers = { json: JSON.stringify, yaml: dump, toml: stringify };
  const scenario = fc.record({
    format: fc.constantFrom("json", "yaml", "toml"),
    base: fc.record({ list: items, map: map(scalar) }),
    overlay: fc.record({ list: items, map: map(fc.option(scalar)) }, { requiredKeys: [] }),
    patch: fc.record({ list: listOperations, map: mapOperations }, { requiredKeys: [] }),
  });
  const home = new Sandbox();
  let count = 0;
  const holds = async ({ format, base, overlay, patch }) => {
    const print = (data) => printers[format](JSON.parse(JSON.stringify(data)));
    const project = home.sibling(`p${count++}`, {
      ...config(),
      [`x.${format}`]: print({ ...base, mine: "kept" }),
      [`${OVERLAYS}/x.${format}`]: print(overlay),
      [`${OVERLAYS}/x.patch.${format}`]: print(patch),
    });
    await project.fix();
    const { checked, code, diagnostics } = await project.check();
    expect([checked, code, diagnostics]).toEqual([1, 0, []]);
    expect((await project.fix()).stdout).toContain("Nothing to do");
    expect(project.read(`x.${format}`)).toContain("kept");
  };
  await fc.assert(fc.asyncProperty(scenario, holds), { seed: 3, numRuns: runs(300) });
});

test("an overlay that hides all of AGLOOM.md gets a warning", async () => {
  const overlay = ".agloom/overlays/claude/CLAUDE.md";
  const project = new Sandbox({ ...config(), "AGLOOM.md": "New.\n", [overlay]: "Old.\n", "CLAUDE.md": "Old.\n" });
  expect(await project.check()).toMatchObject({
    code: 0,
    diagnostics: [{ severity: "warning", rule: "overlay-hides-source", path: overlay }],
  });
  expect((await project.write({ "AGLOOM.md": null }).check()).diagnostics).toEqual([]);
});
