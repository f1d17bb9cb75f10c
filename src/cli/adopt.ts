import { hasErrors } from "../core/report";
import { formatLocation } from "../core/text/origin";
import { listed } from "../core/text/wording";
import { planAdoption } from "../drift/repair/adopt";
import { visibleLine } from "../report/visible";
import { EXIT } from "./commands";
import { checkWorkTree, repair } from "./fix";
import type { Session } from "./session";
import { writeToWorkTree } from "./writing";

/** Sources are written first: if the run ends there, the edits are safe and `fix` does the rest. */
export async function runAdopt(session: Session): Promise<number> {
  const { terminal } = session;
  const before = await checkWorkTree(session);
  terminal.diagnostics(before.verdict.diagnostics);
  if (hasErrors(before.verdict)) return EXIT.invalid;

  const { changes, adopted, left } = await planAdoption(before.project, before.verdict);
  writeToWorkTree(before.dir, changes);
  for (const { path, into } of adopted) {
    terminal.result(`${visibleLine(`adopted ${path} into ${listed([...new Set(into.map(formatLocation))])}`)}\n`);
  }
  const after = changes.length > 0 ? await checkWorkTree(session) : before;
  const reasons = new Map(left.map(({ path, reason }) => [path, reason]));
  return repair(session, after, ({ path }) => reasons.get(path));
}
