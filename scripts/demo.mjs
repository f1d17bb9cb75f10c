// Shows the whole loop in a scratch repository. It needs only Node, git and the committed bundles.
import { spawnSync } from "node:child_process";
import {
  appendFileSync,
  cpSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  realpathSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const root = fileURLToPath(new URL("..", import.meta.url));
const scratch = realpathSync(mkdtempSync(join(tmpdir(), "agloom-demo-")));
const project = join(scratch, "ledger");
const files = { GITHUB_OUTPUT: "outputs", GITHUB_STEP_SUMMARY: "summary.md", GIT_CONFIG_GLOBAL: "gitconfig" };
const env = {
  ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !/^(GITHUB_|INPUT_|GIT_)/.test(name))),
  ...Object.fromEntries(Object.entries(files).map(([name, file]) => [name, join(scratch, file)])),
  GITHUB_EVENT_NAME: "push",
  GITHUB_WORKSPACE: project,
  INPUT_LINT: "off",
  RUNNER_TEMP: scratch,
};

function run(expected, command, ...args) {
  const { status, stdout, stderr, error } = spawnSync(command, args, { cwd: project, env, encoding: "utf8" });
  if (status !== expected)
    throw new Error(`${args.join(" ")} exited ${status}, not ${expected}\n${error ?? stdout + stderr}`);
  return stdout + stderr;
}

function commit(message) {
  run(0, "git", "add", "--all");
  run(0, "git", "-c", "user.name=demo", "-c", "user.email=demo@example.com", "commit", "--message", message);
}

function show(title, output = "") {
  const lines = output.split(/\r?\n/).filter((line) => !/^::/.test(line));
  console.log(
    `\n== ${title}\n${lines
      .join("\n")
      .trimEnd()
      .replace(/^(?=.)/gm, "   ")}`.trimEnd(),
  );
}

const action = (expected) => run(expected, process.execPath, join(root, "dist/action/index.js"));

try {
  cpSync(join(root, "fixtures/demo"), project, { recursive: true });
  for (const file of Object.values(files)) writeFileSync(join(scratch, file), "");
  mkdirSync(join(project, "src"));
  writeFileSync(join(project, "src/db.ts"), "export const bookings = [];\n");
  appendFileSync(join(project, "AGLOOM.md"), "\nQueries live in `src/db.ts`.\n");
  run(0, "git", "init");
  run(0, process.execPath, join(root, "dist/cli/index.js"), "fix");
  commit("Start in sync");

  const source = join(project, "AGLOOM.md");
  writeFileSync(source, readFileSync(source, "utf8").replace("npm test", "pnpm test"));
  commit("Switch to pnpm");
  run(0, "git", "mv", "src/db.ts", "src/store.ts");
  commit("Rename the database module");
  show(
    "One commit changes AGLOOM.md without regenerating, and another moves a file that it names. The action fails the job:",
    action(1),
  );

  const fix = [join(root, "dist/cli/index.js"), "fix", "--follow-renames"];
  show("agloom-drift fix --follow-renames repairs both:", run(0, process.execPath, ...fix));
  commit("Repair the agent files");
  show("The action passes:", action(0));
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
