import type { Change } from "../../core/content";
import { hasErrors } from "../../core/report";
import { formatLocation } from "../../core/text/origin";
import { listed } from "../../core/text/wording";
import { check } from "../../drift/check";
import { afterAdoption, notAdopted, planAdoption } from "../../drift/repair/adopt";
import { visibleLine } from "../../report/visible";
import { EXIT } from "../commands";
import { repair } from "./index";
import { beforeRepair } from "./advice";
import type { Session } from "../session";
import { type CheckedWorkTree, checkWorkTree } from "./work-tree";
import { writeToWorkTree } from "../writing";

/** The verdict as it will be, without writing the sources. */
async function preview({ dir, project }: CheckedWorkTree, changes: readonly Change[]): Promise<CheckedWorkTree> {
  const changed = { ...project, current: project.withChanges(changes) };
  return { dir, project: changed, verdict: await check(changed) };
}

/** Sources are written first: if the run ends there, the edits are safe and `fix` does the rest. */
export async function runAdopt(session: Session): Promise<number> {
  const { terminal, call } = session;
  const isDry = call.has("dry-run");
  const before = await checkWorkTree(session);
  terminal.diagnostics(beforeRepair(before.verdict));
  if (hasErrors(before.verdict)) return EXIT.invalid;
  const adoption = await planAdoption(before.project, before.verdict);
  const { changes, adopted } = adoption;
  if (!isDry) writeToWorkTree(session, before.dir, changes, () => false);
  for (const { path, into } of adopted.filter((each) => each.into.length > 0)) {
    const places = listed([...new Set(into.map(formatLocation))]);
    terminal.result(`${visibleLine(`${isDry ? "would adopt" : "adopted"} ${path} into ${places}`)}\n`);
  }
  const after = changes.length === 0 ? before : isDry ? await preview(before, changes) : await checkWorkTree(session);
  const reasons = new Map(before.verdict.files.map((file) => [file.path, notAdopted(adoption, file)]));
  return repair(session, { ...after, verdict: afterAdoption(after.verdict, adoption) }, ({ path }) =>
    reasons.get(path),
  );
}
