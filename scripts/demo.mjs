// Shows the whole loop in a scratch repository. It needs only Node, git and the committed bundles.
import { spawnSync } from "node:child_process";
import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";

const root = fileURLToPath(new URL("..", import.meta.url));
const scratch = fs.realpathSync(fs.mkdtempSync(join(tmpdir(), "agloom-demo-")));
const [project, origin] = [join(scratch, "ledger"), join(scratch, "acme/ledger")];
const files = { GITHUB_OUTPUT: "outputs", GITHUB_STEP_SUMMARY: "summary.md", GIT_CONFIG_GLOBAL: "gitconfig" };
// A folder stands in for the server, so nothing leaves this machine.
const server = pathToFileURL(scratch).href;
const env = {
  ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !/^(GITHUB_|INPUT_|GIT_)/.test(name))),
  ...Object.fromEntries(Object.entries(files).map(([name, file]) => [name, join(scratch, file)])),
  ...{ GITHUB_SERVER_URL: server, GITHUB_API_URL: server, GITHUB_GRAPHQL_URL: server },
  GITHUB_EVENT_NAME: "push",
  GITHUB_REF: "refs/heads/pnpm",
  GITHUB_REPOSITORY: "acme/ledger",
  GITHUB_WORKSPACE: project,
  INPUT_LINT: "off",
  INPUT_TOKEN: "demo-token",
  RUNNER_TEMP: scratch,
};

function run(expected, [command, ...args], { input, more } = {}) {
  const options = { cwd: project, env: { ...env, ...more }, input, encoding: "utf8" };
  const { status, stdout, stderr, error } = spawnSync(command, args, options);
  if (status !== expected)
    throw new Error(`${args.join(" ")} exited ${status}, not ${expected}\n${error ?? stdout + stderr}`);
  return stdout + stderr;
}

const git = (...args) => run(0, ["git", "-c", "user.name=demo", "-c", "user.email=demo@example.com", ...args]);
const action = (expected, more) => run(expected, [process.execPath, join(root, "dist/action/index.js")], { more });
const command = (args, input) => run(0, [process.execPath, join(root, "dist/cli/index.js"), ...args], { input });
const hook = (event) => command(["hook"], JSON.stringify({ hook_event_name: event, session_id: "demo" }));

function edit(path, from, to) {
  fs.writeFileSync(join(project, path), fs.readFileSync(join(project, path), "utf8").replace(from, to));
}

function show(title, output) {
  const lines = output.split(/\r?\n/).filter((line) => !line.startsWith("::"));
  console.log(
    `\n== ${title}\n${lines
      .join("\n")
      .trimEnd()
      .replace(/^(?=.)/gm, "   ")}`,
  );
}

try {
  fs.cpSync(join(root, "fixtures/demo"), project, { recursive: true });
  for (const file of Object.values(files)) fs.writeFileSync(join(scratch, file), "");
  fs.mkdirSync(join(project, "src"));
  fs.writeFileSync(join(project, "src/db.ts"), "export function openLedger(name) {\n  return connect(name);\n}\n");
  fs.appendFileSync(
    join(project, "AGLOOM.md"),
    "\nQueries live in `src/db.ts`.\nAlways connect with `openLedger()`.\n",
  );
  git("init", "--initial-branch=pnpm");
  git("init", "--bare", origin);
  git("remote", "add", "origin", `${server}/acme/ledger`);
  command(["fix"]);
  git("add", "--all");
  git("commit", "--message", "Start in sync");

  edit("AGLOOM.md", "npm test", "pnpm test");
  git("commit", "--all", "--message", "Switch to pnpm");
  git("push", "origin", "pnpm");
  show("A branch changes AGLOOM.md and does not regenerate. The action fails the job:", action(1));

  action(0, { INPUT_MODE: "commit" });
  git("pull", "--ff-only", "origin", "pnpm");
  show("With `mode: commit`, the bot pushes the repair:", git("log", "-1", "--format=%an: %s", "--stat"));

  edit("src/db.ts", "openLedger", "connectLedger");
  show(
    "Someone renames a function that the agent files prescribe:",
    command(["check", "--base", "HEAD", "--lint", "off"]),
  );
  git("checkout", "src");

  hook("SessionStart");
  git("mv", "src/db.ts", "src/store.ts");
  show("A coding tool moves a file. Before its turn ends, the hook tells it:", JSON.parse(hook("Stop")).reason);

  show("agloom-drift fix --follow-renames mends the source, and regenerates:", command(["fix", "--follow-renames"]));
  git("commit", "--all", "--message", "Rename the database module");
  show("The action passes:", action(0));
} finally {
  fs.rmSync(scratch, { recursive: true, force: true });
}
