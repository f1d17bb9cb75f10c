import { spawnSync } from "node:child_process";
import { cpSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { moveDb, plain } from "../support/plain";
import { isWindows, ROOT, Sandbox } from "../support/sandbox";

test.skipIf(isWindows)(
  "the plugin passes our lint, works from a copy of its folder, and is silent without agent files",
  async () => {
    const market = new Sandbox().init();
    for (const name of ["plugin", ".claude-plugin"]) cpSync(join(ROOT, name), market.path(name), { recursive: true });
    expect(JSON.parse((await market.cli("lint", "--format", "json")).stdout)).toMatchObject({
      checked: 4,
      diagnostics: [],
    });

    const [{ command }] = market.json("plugin/hooks/hooks.json").hooks.Stop[0].hooks;
    const answerIn = ({ dir, env }) => {
      const input = JSON.stringify({ session_id: "a", cwd: dir, hook_event_name: "Stop" });
      const { stdout, stderr } = spawnSync("sh", ["-c", command], {
        input,
        env: { ...env, CLAUDE_PLUGIN_ROOT: market.path("plugin") },
      });
      return JSON.parse(`${stdout}${stderr}`);
    };
    expect([answerIn(moveDb(plain({ "CLAUDE.md": "`src/db.ts`" }))).decision, answerIn(moveDb(plain({})))]).toEqual([
      "block",
      {},
    ]);
  },
);
