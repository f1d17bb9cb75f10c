import { spawn } from "node:child_process";
import { once } from "node:events";
import { closeSync, openSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { program } from "../support/programs";
import { Sandbox } from "../support/sandbox";

export const toolPath = (name) => program(name, "tools/node_modules/.bin");
export const TOOL_PATHS = ["claude", "codex", "gemini", "opencode"].map(toolPath);

const QUIET =
  "DISABLE_AUTOUPDATER DISABLE_TELEMETRY DISABLE_ERROR_REPORTING CLAUDE_CODE_DISABLE_NONESSENTIAL_TRAFFIC OPENCODE_DISABLE_AUTOUPDATE OPENCODE_DISABLE_MODELS_FETCH OPENCODE_DISABLE_DEFAULT_PLUGINS OPENCODE_DISABLE_LSP_DOWNLOAD";

/** A repository that the tools trust, with a home in which they neither update nor report. */
export function trusted(files) {
  const project = new Sandbox(files).init();
  project.sibling("", {
    ".gemini/trustedFolders.json": JSON.stringify({ [project.dir]: "TRUST_FOLDER" }),
    ".gemini/settings.json": JSON.stringify({
      general: { enableAutoUpdate: false, enableAutoUpdateNotification: false },
      privacy: { usageStatisticsEnabled: false },
      telemetry: { enabled: false },
    }),
    ".codex/config.toml": `check_for_update_on_startup = false\n[analytics]\nenabled = false\n[feedback]\nenabled = false\n[projects."${project.dir}"]\ntrust_level = "trusted"\n`,
  });
  return project;
}

/** Some tools cut their output short on a pipe, so it goes to files. */
export async function ask({ dir, home }, line, more = {}) {
  const [name, ...args] = line.split(" ");
  const env = {
    HOME: home,
    PATH: `${program("")}:/usr/bin:/bin`,
    ...Object.fromEntries(QUIET.split(" ").map((key) => [key, "1"])),
    ...more,
  };
  const files = ["out", "err"].map((stream) => join(home, `${stream}.txt`));
  const handles = files.map((file) => openSync(file, "w"));
  const [code, signal] = await once(
    spawn(toolPath(name), args, { cwd: dir, env, stdio: ["ignore", ...handles], timeout: 120_000 }),
    "exit",
  );
  handles.forEach(closeSync);
  if (signal) throw new Error(`${line} was stopped by ${signal}`);
  const [stdout, stderr] = files.map((file) => readFileSync(file, "utf8"));
  return { code, stdout, all: stdout + stderr };
}

const listed = (line, pattern) => async (project) => {
  const { all } = await ask(project, line);
  return (path, name) => pattern(path, name).test(all);
};
const starts = (line) => async (project) => {
  const { code } = await ask(project, line);
  return () => code === 0;
};
const lacking = (line, complaint) => async (project) => {
  const { all } = await ask(project, line);
  return (path, name) => !complaint(path, name).test(all);
};

async function claudeContent(project) {
  const { contents } = JSON.parse((await ask(project, "claude plugin validate .claude --json")).stdout);
  return (path) => !contents.some(({ file, errors }) => file === project.path(path) && errors.length > 0);
}

/**
 * For each kind of file: a run of its tool, which gives a test for whether a file, or a server, was taken.
 * `isFatal` marks the kinds in which one fault hides the others, so that each case needs a run of its own.
 */
export const JUDGES = {
  "claude agent": { judge: claudeContent, seesOnlyFields: true },
  "claude skill": { judge: claudeContent, seesOnlyFields: true },
  "claude command": { judge: claudeContent, seesOnlyFields: true },
  "claude server": { judge: listed("claude mcp list", (_, name) => new RegExp(`^${name}: `, "m")) },
  "claude settings": { judge: lacking("claude doctor", () => /Invalid settings/), isFatal: true },
  "codex agent": { judge: listed("codex debug prompt-input", (_, name) => new RegExp(String.raw`\\n${name}: \{`)) },
  "codex skill": {
    judge: listed("codex debug prompt-input", (path) => new RegExp(`/${path.split("/").at(-2)}/SKILL\\.md`)),
  },
  "codex server": { judge: starts("codex mcp list"), isFatal: true },
  "codex rule": { judge: starts("codex execpolicy check --rules .codex/rules/agloom.rules rm x"), isFatal: true },
  "gemini agent": { judge: lacking("gemini skills list", (path) => new RegExp(`Agent loading error: .*${path}`)) },
  "gemini skill": { judge: listed("gemini skills list", (path) => new RegExp(`Location: .*/${path}`)) },
  "gemini server": {
    judge: listed("gemini mcp list", (_, name) => new RegExp(` ${name}: `)),
    isFatal: true,
  },
  "gemini settings": { judge: starts("gemini mcp list"), isFatal: true },
  "opencode agent": { judge: starts("opencode debug config"), isFatal: true },
  "opencode command": { judge: starts("opencode debug config"), isFatal: true },
  "opencode skill": { judge: listed("opencode debug skill", (path) => new RegExp(`"location": ".*/${path}`)) },
  "opencode server": { judge: starts("opencode debug config"), isFatal: true },
  "opencode settings": { judge: starts("opencode debug config"), isFatal: true },
};

export async function lint(project) {
  return JSON.parse((await project.cli("lint", "--format", "json")).stdout).diagnostics;
}
