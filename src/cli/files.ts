import { type LoadedFile, loadedFiles } from "../agents/loading";
import { type Tool, TOOLS } from "../agents/tools";
import { runChecksOn } from "../checks/run";
import { notRead } from "../core/findings/not-checked";
import { groupBy } from "../core/lazy";
import { diagnosticsIn } from "../core/report";
import { visibleLine } from "../core/text/visible";
import { figure, plural } from "../core/text/wording";
import { openProject } from "../project/open";
import { EXIT } from "./commands";
import { openFolder, optionsOf, type Session } from "./session";

function asJson(files: readonly LoadedFile[]): string {
  const entries = files.map(({ path, tools, pulls, atStart, bytes }) => ({
    path,
    tools,
    via: pulls[0]?.via,
    atStart,
    bytes,
  }));
  return `${JSON.stringify({ version: 1, files: entries }, null, 2)}\n`;
}

/** What one tool gets, with what it loads at the start first. Without a tool: what only our own settings name. */
function listFor(tool: Tool | undefined, files: readonly LoadedFile[]): string {
  const own = files.filter(({ tools }) => (tool ? tools.includes(tool) : tools.length === 0));
  const first = own.filter(({ atStart }) => tool && atStart.includes(tool));
  const lines = [...first, ...own.filter((file) => !first.includes(file))].map((file) => {
    const via = file.pulls.find((pull) => pull.tool === tool)?.via;
    const when = first.includes(file) ? "start" : "later";
    return `  ${when} ${figure(file.bytes).padStart(9)}  ${visibleLine(file.path)}${via ? ` (through ${visibleLine(via)})` : ""}\n`;
  });
  const size = first.reduce((sum, { bytes }) => sum + bytes, 0);
  return own.length === 0 ? "" : `${plural(own.length, "file")}, ${figure(size)} bytes at the start\n${lines.join("")}`;
}

/** Tools that get the same files share one list. */
function asText(files: readonly LoadedFile[]): string {
  const byList = groupBy([...(Object.keys(TOOLS) as Tool[]), undefined], (tool) => listFor(tool, files));
  byList.delete("");
  const lists = Array.from(
    byList,
    ([list, tools]) => `${tools.map((tool) => (tool ? TOOLS[tool].name : "No tool by itself")).join(", ")}: ${list}`,
  );
  return lists.join("\n") || "No tool reads a file here.\n";
}

export async function runFiles(session: Session): Promise<number> {
  const { call, terminal } = session;
  const dir = openFolder(session);
  const project = openProject(dir, { ...optionsOf(session, dir), target: "work-tree" });
  const { report, drift } = await runChecksOn(project, { only: [] });
  if (report.errors.length > 0) {
    terminal.diagnostics(diagnosticsIn(report));
    return EXIT.invalid;
  }
  const [{ plan }, { agentFiles }] = [drift.comparison, project];
  const files = loadedFiles(agentFiles.found(plan), plan.paths(), agentFiles.pages(plan));
  terminal.diagnostics(agentFiles.unread().map((each) => notRead(each, "any agent file there is not listed")));
  terminal.result(call.format === "json" ? asJson(files) : asText(files));
  return EXIT.ok;
}
