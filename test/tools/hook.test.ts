import { spawn } from "node:child_process";
import { appendFileSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { expect, test } from "vitest";
import { CODE } from "../support/plain";
import { describeWith, program } from "../support/programs";
import { ROOT } from "../support/sandbox";
import { ask, TOOL_PATHS, toolPath, trusted } from "./judges";
import { playTurn } from "./turns";

/** What a user does in Codex's `/hooks`. */
async function trustInCodex({ dir, home }) {
  const env = { HOME: home, PATH: `${program("")}:/usr/bin:/bin` };
  const server = spawn(toolPath("codex"), ["app-server"], {
    cwd: dir,
    env,
    stdio: ["pipe", "pipe", "ignore"],
    timeout: 60_000,
  });
  const send = (message) => server.stdin.write(`${JSON.stringify(message)}\n`);
  send({ id: 1, method: "initialize", params: { clientInfo: { name: "test", version: "1" } } });
  for await (const line of createInterface(server.stdout)) {
    const { id, result } = JSON.parse(line);
    if (id === 1) [{ method: "initialized" }, { id: 2, method: "hooks/list", params: { cwds: [dir] } }].forEach(send);
    if (id !== 2) continue;
    for (const { key, currentHash } of result.data.flatMap(({ hooks }) => hooks))
      appendFileSync(
        join(home, ".codex/config.toml"),
        `[hooks.state.${JSON.stringify(key)}]\ntrusted_hash = "${currentHash}"\n`,
      );
    server.stdin.end();
  }
}

describeWith(TOOL_PATHS, "the hook in the real tools", () => {
  test.each(["claude", "codex", "gemini"])(
    "%s moves a file, is told once, mends the line and ends its turn",
    async (tool) => {
      const project = trusted({ ...CODE, "AGENTS.md": "Queries live in `src/db.ts`.\n" });
      expect((await project.cli("init", "--vendor", "--hook", tool)).code).toBe(0);
      project.commit();
      if (tool === "codex") await trustInCodex(project);
      const sent = await playTurn(tool, project, [
        "mv src/db.ts src/store.ts",
        undefined,
        "sed -i s/db.ts/store.ts/ AGENTS.md",
      ]);
      expect(sent.map((request) => request.includes("should now be"))).toEqual([false, false, true, true]);
      expect(project.read("AGENTS.md")).toBe("Queries live in `src/store.ts`.\n");
    },
  );

  test.each([".", "plugin"])("Claude Code finds no fault in %j", async (folder) => {
    const { code, all } = await ask(trusted({}), `claude plugin validate ${join(ROOT, folder)} --strict`);
    expect(code, all).toBe(0);
  });
});
