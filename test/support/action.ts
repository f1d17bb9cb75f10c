import * as fs from "node:fs";
import { join } from "node:path";
import * as core from "@actions/core";
import { parse } from "yaml";
import { main } from "../../src/action/main";
import { recorder, ROOT, run } from "./sandbox";

export const ACTION = parse(fs.readFileSync(join(ROOT, "action.yml"), "utf8"));
export const TOKEN = "ghs_plantedWorkflowToken0123456789";

function readOutputs(file) {
  return Object.fromEntries(
    Array.from(fs.readFileSync(file, "utf8").matchAll(/^([\w-]+)<<(\S+)\r?\n([^]*?)\r?\n\2$/gm), (found) => [
      found[1],
      found[3],
    ]),
  );
}

/** The workflow commands that the runner would obey, and the rest of the log. */
function readLog(text) {
  const [commands, log] = [[], []];
  let resume;
  for (const line of text.split(/\r\n|\r|\n/)) {
    const found = /^\s*::([\w-]+)(?: (.*?))?::(.*)$/.exec(line) ?? /##\[([\w-]+)(.*?)\](.*)/.exec(line);
    if (resume !== undefined && found?.[1] === resume) resume = undefined;
    else if (resume !== undefined || !found) log.push(line);
    else if (found[1] === "stop-commands") resume = found[3];
    else {
      const properties = (found[2] ?? "")
        .split(",")
        .filter(Boolean)
        .map((pair) => pair.split(/=(.*)/).slice(0, 2).map(decodeURIComponent));
      commands.push({ name: found[1], ...Object.fromEntries(properties), text: decodeURIComponent(found[3]) });
    }
  }
  return { commands, log: log.join("\n") };
}

/** The real toolkit, which for the length of each call finds this environment and stream in its process. */
function toolkitWith(env, stdout) {
  const lend =
    (call) =>
    (...args) => {
      const own = [process.env, process.stdout.write];
      [process.env, process.stdout.write] = [env, stdout.write];
      try {
        return call(...args);
      } finally {
        [process.env, process.stdout.write] = own;
      }
    };
  return Object.fromEntries(Object.entries(core).map(([name, call]) => [name, lend(call)]));
}

async function runMain({ cwd, env }) {
  const { stdout, result } = recorder();
  return result(await main({ cwd, env, stdout, writeGapMs: 0, repeatAfterMs: 0, toolkit: toolkitWith(env, stdout) }));
}

/** Starts the action as the runner does. */
export async function runAction(
  workspace,
  { inputs = {}, event = "push", payload = {}, env = {}, node = process.execPath } = {},
) {
  const temp = fs.mkdtempSync(join(workspace.home, "runner-"));
  const files = { GITHUB_OUTPUT: "", GITHUB_STEP_SUMMARY: "", GITHUB_EVENT_PATH: JSON.stringify(payload) };
  for (const [name, text] of Object.entries(files)) fs.writeFileSync(join(temp, name), text);
  const defaults = Object.entries(ACTION.inputs).map(([name, input]) => [
    name,
    name === "token" ? TOKEN : (input.default ?? ""),
  ]);
  const start = workspace.isBundled ? (options) => run(node, [join(ROOT, ACTION.runs.main)], options) : runMain;
  const result = await start({
    cwd: workspace.dir,
    env: {
      ...workspace.env,
      ...Object.fromEntries(Object.keys(files).map((name) => [name, join(temp, name)])),
      ...Object.fromEntries(
        [...defaults, ...Object.entries(inputs)].map(([name, value]) => [`INPUT_${name.toUpperCase()}`, String(value)]),
      ),
      GITHUB_ACTIONS: "true",
      GITHUB_EVENT_NAME: event,
      GITHUB_REPOSITORY: "acme/ledger",
      GITHUB_REF: "refs/heads/main",
      GITHUB_RUN_ID: "7",
      GITHUB_WORKSPACE: workspace.dir,
      RUNNER_TEMP: temp,
      ...env,
    },
  });
  const { commands, log } = readLog(result.all);
  const outputs = readOutputs(join(temp, "GITHUB_OUTPUT"));
  const named = (name) => commands.filter((command) => command.name === name);
  return {
    ...{ code: result.code, commands, log, outputs, temp },
    report: outputs.report && JSON.parse(outputs.report),
    summary: fs.readFileSync(join(temp, "GITHUB_STEP_SUMMARY"), "utf8"),
    errors: named("error"),
    warnings: named("warning"),
    notices: named("notice"),
  };
}
