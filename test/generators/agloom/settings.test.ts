import { expect, test } from "vitest";
import { config, Sandbox, synced } from "../../support/sandbox";

const MCP = "mcpServers:\n  docs:\n    command: docs-mcp\n";
const json = (value) => `${JSON.stringify(value, null, 2)}\n`;

test("what a tool cannot express is a warning at its line", async () => {
  const project = new Sandbox({
    ...config("claude, codex"),
    ".agloom/mcp.yml": `${MCP}    includeTools: [a]\n  feed:\n    type: sse\n    url: https://feed.example\n`,
    ".agloom/permissions.yml":
      'shell:\n  - "git status *": allow\n  - "git *": deny\n  - "git push *": deny\n  - "npm *": ask\n',
  });
  expect((await project.check()).diagnostics.map(({ rule, line }) => `${rule}:${line}`).sort()).toEqual([
    "mcp-filter-dropped:4",
    "mcp-transport-skipped:5",
    "permission-dropped:3",
    "permission-dropped:3",
    "permission-shadowed:4",
    "permission-skipped:5",
  ]);
});

test("keys that people added are no drift, and survive a repair", async () => {
  const project = await synced({ ...config(), ".agloom/mcp.yml": MCP });
  project
    .write({
      ".mcp.json": json({ mcpServers: { mine: { command: "x" }, docs: { type: "stdio", command: "docs-mcp" } } }),
    })
    .commit();
  expect(await project.check()).toMatchObject({ code: 0, files: [] });
  await project.edit(".agloom/mcp.yml", "docs-mcp", "docs2").fix();
  expect(project.json(".mcp.json").mcpServers).toEqual({
    mine: { command: "x" },
    docs: { type: "stdio", command: "docs2" },
  });
});

test("a comment in kilo.jsonc is layout, and a repair keeps the keys that Agloom would lose", async () => {
  const project = await synced({ ...config("kilocode"), ".agloom/mcp.yml": MCP });
  project.edit("kilo.jsonc", "{\n", '{\n  // ours\n  "model": "m",\n').commit();
  expect(await project.check()).toMatchObject({
    code: 0,
    files: [{ status: "formatting" }],
    rules: ["settings-replaced"],
  });
  await project.edit(".agloom/mcp.yml", "docs-mcp", "docs2").fix();
  expect(project.json("kilo.jsonc")).toMatchObject({ model: "m", mcpServers: { docs: { command: "docs2" } } });
});

test("a settings file that does not parse is changed, and left for a person", async () => {
  const project = await synced({ ...config(), ".agloom/mcp.yml": MCP });
  project.write({ ".mcp.json": '{ "mine": 1\n' }).commit();
  expect(await project.check()).toMatchObject({ code: 1, files: [{ path: ".mcp.json", status: "changed" }] });
  const { code, stderr } = await project.cli("fix", "--discard-edits");
  expect([code, project.read(".mcp.json")]).toEqual([1, '{ "mine": 1\n']);
  expect(stderr).toContain("invalid JSON at line 2, column 1");
});

test("a value that breaks an MCP output is a warning, and mending the source mends the file", async () => {
  const project = await synced({
    ...config("claude", "variables:\n  v: 'a\"b'"),
    ".agloom/mcp.yml": MCP.replace("docs-mcp", "${values:v}"),
  });
  expect(await project.check()).toMatchObject({
    code: 0,
    diagnostics: [{ rule: "mcp-output-invalid", path: ".agloom/mcp.yml", line: 3 }],
  });
  await project.edit(".agloom/config.yml", '"', "").fix();
  expect(project.json(".mcp.json").mcpServers.docs.command).toBe("ab");
});

test("an order that lets another rule win is drift even when merging left it so", async () => {
  const project = await synced({
    ...config("opencode"),
    ".agloom/permissions.yml": 'shell:\n  - "git status *": allow\n',
  });
  project.edit(".agloom/permissions.yml", "allow\n", 'allow\n  - "*": deny\n');
  project.write({ "opencode.json": (await project.render()).files["opencode.json"] }).commit();
  expect(await project.check()).toMatchObject({ code: 1, files: [{ path: "opencode.json", status: "changed" }] });
  await project.fix();
  expect(Object.keys(project.json("opencode.json").permission.bash)).toEqual(["*", "git status *"]);
  expect((await project.check()).files).toEqual([]);
});

test("an order of rules that never compete is no drift", async () => {
  const project = await synced({
    ...config("opencode"),
    ".agloom/permissions.yml": 'shell:\n  - "git *": allow\n  - "rm *": deny\n',
  });
  project.write({ "opencode.json": json({ permission: { bash: { "git *": "allow", "rm *": "deny" } } }) });
  expect((await project.check()).files).toEqual([]);
});

test("permissions come out in each tool's form", async () => {
  const rules =
    'shell:\n  - "npm run test:*": allow\n  - "git push *": ask\nmcp:\n  - "docs:search": allow\nfile:\n  - "src/**": read\n';
  const { files } = await new Sandbox({
    ...config("claude, kilocode, codex, gemini"),
    ".agloom/permissions.yml": rules,
  }).render();
  expect(JSON.parse(files[".claude/settings.json"])).toEqual({
    permissions: { allow: ["Bash(npm run test:*)", "mcp__docs__search"] },
  });
  expect(JSON.parse(files["kilo.jsonc"])).toMatchObject({
    permission: { edit: { "src/**": "deny" } },
    mcpServers: { docs: { alwaysAllow: ["search"] } },
  });
  expect(files[".codex/rules/agloom.rules"]).toBe(
    'prefix_rule(\n    pattern = ["git", "push"],\n    decision = "prompt",\n)\n',
  );
  expect(files[".gemini/policies/agloom.toml"]).toContain('priority = 999\ncommandRegex = "^npm run test:.+$"\n');
});
