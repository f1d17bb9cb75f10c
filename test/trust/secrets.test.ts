import { expect, test } from "vitest";
import { likelySecrets } from "../../src/drift/redact/likely-secrets";
import { config, synced } from "../support/sandbox";
import { reviewedPullRequest } from "../support/situations";
import { append, editJson, LEDGER, MCP, regenerate, SECRET_SERVER, TOKEN_VALUE } from "../support/team";

const FORMATS = ["text", "json", "sarif", "markdown", "patch"];
const inServer = (change) => (project) => editJson(project, ".mcp.json", ({ mcpServers }) => change(mcpServers.wiki));

test.each([
  ["under env", inServer((wiki) => (wiki.env = { WIKI_TOKEN: TOKEN_VALUE }))],
  ["after a flag", inServer((wiki) => (wiki.args = ["--api-key", TOKEN_VALUE]))],
  ["in a URL", inServer((wiki) => (wiki.command = `connect https://me:${TOKEN_VALUE}@wiki.example`))],
  ["in prose", (project) => append(project, "CLAUDE.md", `Log in with token=${TOKEN_VALUE}\n`)],
  [
    "by a source that was then forgotten",
    async (project) =>
      (await regenerate(append(project, MCP, SECRET_SERVER), { BANK_TOKEN: TOKEN_VALUE })).write({
        [MCP]: LEDGER[MCP].replace("wiki-", "w-"),
      }),
  ],
  [
    "as the second line of a value",
    async (project) => {
      (await regenerate(project.edit("AGLOOM.md", "tabs.", "${env:KEY}"), { KEY: "one" })).commit();
      await regenerate(project, { KEY: `one\n${TOKEN_VALUE}` });
    },
  ],
])("a secret that is put %s is neither shown nor adopted, though the file has a baseline", async (_, plant) => {
  const { project, api, push } = await reviewedPullRequest(LEDGER);
  await plant(project);
  project.edit(".mcp.json", "search-server", "find-server");
  const { code, log, summary, outputs } = await push();
  const shown = [log, summary, JSON.stringify([outputs, api.reviews, api.comments])];
  for (const format of FORMATS) shown.push((await project.cli("check", "--format", format)).all);
  shown.push((await project.cli("adopt")).all);
  const sources = Object.entries(project.snapshot()).filter(([path]) => /agloom/i.test(path));
  expect([code, [...shown, ...sources.flat()].filter((text) => text.includes(TOKEN_VALUE))]).toEqual([1, []]);
});

test("an installation token of the form ghs_APPID_JWT is hidden up to its end", () => {
  const token = "ghs_123456_eyJhbGciOiJF-zI1NiJ9.eyJhdWQiOiJtYWRlLXVwIn0.bWFkZS11cA9bWFk-S11cA9";
  expect(likelySecrets("CLAUDE.md", `Log in with ${token}. Then go on.`)).toEqual([token]);
});

test("following the advice for a secret in a tracked file ends the warning", async () => {
  const project = await synced({ ...config(), "AGLOOM.md": "x\n", [MCP]: LEDGER[MCP] });
  const { stderr } = await append(project, MCP, SECRET_SERVER).fix({ BANK_TOKEN: TOKEN_VALUE });
  expect([stderr.includes("${BANK_TOKEN}"), (await project.check()).rules]).toEqual([true, ["secret-committed"]]);
  project.git(.../`git (rm .*?)`/.exec(stderr)[1].split(" "));
  project.write({ ".gitignore": ".mcp.json\n" }).commit();
  expect([(await project.check()).rules, project.git("log", "--patch").includes(TOKEN_VALUE)]).toEqual([[], false]);
});
