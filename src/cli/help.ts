import { manualPage } from "../core/version";
import { type CommandName, type CommandRow, COMMANDS, type Flag, type FlagName, FLAGS } from "./commands";

function table(rows: readonly (readonly [string, string])[]): string {
  const width = Math.max(...rows.map(([left]) => left.length));
  return rows.map(([left, right]) => `  ${left.padEnd(width)}  ${right}`).join("\n");
}

export function flagRow(name: FlagName, { formats }: CommandRow): [usage: string, about: string] {
  const { value, about }: Flag = FLAGS[name];
  return [`--${name}${value ? ` ${value}` : ""}`, name === "format" ? `${about}: ${formats?.join(", ") ?? ""}` : about];
}

export function help(name: CommandName | undefined): string {
  const exits =
    "Exit 0: in sync, or done. 1: drift, a lint error, or something left to you. 2: invalid sources, settings or call.";
  if (name !== undefined) {
    const row: CommandRow = COMMANDS[name];
    return `Usage: agloom-drift ${`${name} ${row.operand}`.trim()} [options]\n\n${row.about}\n\n${table(row.flags.map((flag) => flagRow(flag, row)))}\n\n${exits}\n`;
  }
  const rows = Object.entries<CommandRow>(COMMANDS).flatMap(([command, row]): [string, string][] => [
    [`${command} ${row.operand}`, row.about],
    ...row.flags.map((flag): [string, string] => flagRow(flag, row).map((cell) => `  ${cell}`) as [string, string]),
  ]);
  const about =
    "Finds what is stale in CLAUDE.md, AGENTS.md, .claude/ and other agent files: names of things that are gone,\ncopies and generated files that no longer match their sources, and files that a tool will not load.";
  const all = table([...rows, ["--help, --version", "Show this text, or the version."]]);
  return `Usage: agloom-drift COMMAND [options]\n\n${about}\n\n${all}\n\n${exits}\nTo get started, read ${manualPage("getting-started")}.\n`;
}
