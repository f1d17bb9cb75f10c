import * as fs from "node:fs";
import { join } from "node:path";
import { config } from "./sandbox";

export const TOKEN_VALUE = "tk-4f9a27c1e08b53d6a7f2";
export const MCP = ".agloom/mcp.yml";
export const PERMISSIONS = ".agloom/permissions.yml";
export const AGENT = ".agloom/agents/clerk.md";

export const server = (name) => `  ${name}:\n    command: ${name}-server\n`;
export const SECRET_SERVER =
  '  bank:\n    type: http\n    url: https://bank.example\n    headers:\n      Authorization: "Bearer ${env:BANK_TOKEN}"\n';

/** A project with one source of each kind, for three tools. */
export const LEDGER = {
  ...config("claude, codex, gemini"),
  "AGLOOM.md": "# Ledger\n\nUse tabs.\n\nAmounts are integers.\n\nNever round.\n",
  [AGENT]: "---\nname: clerk\ndescription: Books entries\n---\nOpen the journal.\nBalance it.\nClose it.\n",
  [MCP]: `mcpServers:\n${server("search")}${server("wiki")}`,
  [PERMISSIONS]: 'shell:\n  - "ls *": allow\n  - "rm *": deny\n',
};

export const append = (project, file, text) => project.write({ [file]: project.read(file) + text });

export function editJson(project, file, change) {
  const data = project.json(file);
  change(data);
  return project.write({ [file]: `${JSON.stringify(data, null, 2)}\n` });
}

/** Runs a git command that may stop at a conflict. Gives whether it went through. */
export function tryGit(project, ...args) {
  try {
    project.git("-c", "core.editor=true", ...args);
    return true;
  } catch {
    return false;
  }
}

/** What the team's own generator does: it writes the render over the project, and leaves no record. */
export async function regenerate(project, env = {}) {
  const { code, files, all } = await project.render(env);
  if (code !== 0) throw new Error(all);
  return project.write(files);
}

/** The text of every backup. */
export function backups(project) {
  const folder = project.path(".git/agloom-drift/backups");
  const names = fs.existsSync(folder) ? fs.readdirSync(folder, { recursive: true }) : [];
  const files = names.map((name) => join(folder, name)).filter((file) => fs.statSync(file).isFile());
  return files.map((file) => fs.readFileSync(file, "utf8"));
}
