import { cpSync, readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { describeWith } from "../support/programs";
import { config } from "../support/sandbox";
import { describeWithShared, publicProject } from "../support/shared";
import { JUDGES, lint, TOOL_PATHS, trusted } from "./judges";

/** Codex lists only as many skills and agents as fit its budget. */
const CODEX_BATCH = 20;

const FOLDERS = {
  "claude agent": ".claude/agents",
  "claude skill": ".claude/skills",
  "claude command": ".claude/commands",
  "codex agent": ".codex/agents",
  "codex skill": ".agents/skills",
  "gemini agent": ".gemini/agents",
  "gemini skill": ".gemini/skills",
  "opencode agent": ".opencode/agents",
  "opencode command": ".opencode/commands",
  "opencode skill": ".opencode/skills",
};

/** The files among `paths` that the tool does not take. Where one fault hides the others, the set is halved until it is found. */
async function dropped(kind, source, paths) {
  const { judge, isFatal } = JUDGES[kind];
  if (!kind.startsWith("codex") || paths.length <= CODEX_BATCH) {
    const isTaken = await judge(trusted(Object.fromEntries(paths.map((path) => [path, source.read(path)]))));
    const left = paths.filter((path) => !isTaken(path, /^name = "(.*)"/m.exec(source.read(path))?.[1]));
    if (!isFatal || left.length <= 1) return left;
  }
  const half = paths.length >> 1;
  return [...(await dropped(kind, source, paths.slice(0, half))), ...(await dropped(kind, source, paths.slice(half)))];
}

describeWithShared("the public collection", () => {
  describeWith(TOOL_PATHS, "lint against the tools", () => {
    test.each(Object.entries(FOLDERS))(
      "%s: lint has errors for exactly the files that the tool drops",
      async (kind, folder) => {
        const source = publicProject("large").write(config(kind.split(" ")[0]));
        await source.fix();
        // Without the sources, findings stand on the rendered files, as the tool sees them.
        const plain = source.sibling("plain");
        cpSync(source.path(folder), plain.path(folder), { recursive: true });
        const paths = readdirSync(plain.path(folder), { recursive: true })
          .filter((path) => (kind.endsWith("skill") ? /^[^/]+\/SKILL\.md$/ : /\.(?:md|toml)$/).test(path))
          .map((path) => `${folder}/${path}`)
          .sort();
        const errors = new Set(
          (await lint(plain)).filter(({ severity }) => severity === "error").map(({ path }) => path),
        );
        const [flagged, passed] = [true, false].map((has) => paths.filter((path) => errors.has(path) === has));

        const missed = await dropped(kind, plain, passed);
        const confirmed = [];
        for (const group of JUDGES[kind].isFatal ? flagged.map((path) => [path]) : [flagged])
          confirmed.push(...(await dropped(kind, plain, group)));
        console.log(
          `${kind}: ${paths.length} files, ${confirmed.length + missed.length} dropped, ${confirmed.length} reported`,
        );
        expect(paths.length).toBeGreaterThan(100);
        expect({ missed, confirmed }).toEqual({ missed: [], confirmed: flagged });
      },
    );
  });
});
