import { expect, test } from "vitest";
import { runAction } from "../support/action";
import { plain } from "../support/plain";

const NAMES = ["a", "b", "c"];

/** Each run notes its copy, and what the whole of that holds, before it makes a mess. */
async function runsOf(mess) {
  const files = NAMES.flatMap((name) =>
    ["AGENTS.md", "CLAUDE.md", "agloom-drift.yml"].map((file) => [
      `p/${name}/${file}`,
      file.endsWith("md") ? "Be kind.\n" : "",
    ]),
  );
  const project = plain({ ...Object.fromEntries(files), link: { link: "src" } });
  const log = project.sibling("log", { copies: "", contents: "" });
  const look = `top=$(git rev-parse --show-toplevel); echo "$top" >>'${log.path("copies")}'; (cd "$top"; git ls-files; find . -name .git -prune -o -print | sort; cat src/*) | cksum >>'${log.path("contents")}'`;
  const generate = `${look}; cp AGENTS.md CLAUDE.md; cd "$top"; ${mess}`;
  const { code } = await runAction(project, { inputs: { path: "p/*", generate, lint: "off", references: "off" } });
  const distinct = (file) => new Set(log.read(file).trim().split("\n")).size;
  return { code, copies: distinct("copies"), contents: distinct("contents") };
}

test.each([
  ["nothing", "true", 1],
  ["files, folders and links", "echo x >>src/app.ts; rm src/db.ts link; mkdir -p new/empty link; touch new/file", 1],
  ["a folder that became a link", "rm -r src; ln -s p src", 1],
  ["git's index", "git rm -q --cached -f src/app.ts", 3],
  ["a file beside the copy", "touch ../done", 3],
  ["an install", "mkdir node_modules", 3],
])("projects take turns in one copy, and none sees what another changed: %s", async (_, mess, copies) => {
  expect(await runsOf(mess)).toEqual({ code: 0, copies, contents: 1 });
});
