import { randomUUID } from "node:crypto";
import { EOL } from "node:os";

/** Prints text that may hold users' content. The runner would obey a `::command::` or `##[command]` in it. */
export function printUntrusted(text: string): void {
  if (text === "") return;
  const token = randomUUID();
  process.stdout.write(`::stop-commands::${token}${EOL}${text}${text.endsWith("\n") ? "" : EOL}::${token}::${EOL}`);
}
