import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";

/** Writes `count` small agents with this body into a folder of the project. */
export function writeAgents(cwd, folder, count, body) {
  mkdirSync(join(cwd, folder), { recursive: true });
  for (let at = 0; at < count; at++)
    writeFileSync(join(cwd, folder, `a${at}.md`), `---\nname: a${at}\ndescription: Does a${at}\n---\n${body}\n`);
}
