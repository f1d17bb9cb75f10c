import { hasErrors } from "../../core/diagnostic";
import { formatLocation } from "../../core/text/origin";
import { visibleLine } from "../../core/text/visible";
import { listed } from "../../core/text/wording";
import { afterAdoption, notAdopted, planAdoption } from "../../drift/repair/adopt";
import { EXIT } from "../commands";
import type { Session } from "../session";
import { beforeRepair } from "./advice";
import { repair } from "./index";
import { changeSources, checkWorkTree } from "./work-tree";

/** Sources are written first: if the run ends there, the edits are safe and `fix` does the rest. */
export async function runAdopt(session: Session): Promise<number> {
  const { terminal, call } = session;
  const isDry = call.has("dry-run");
  const before = await checkWorkTree(session);
  terminal.diagnostics(beforeRepair(before.drift));
  if (hasErrors(before.drift)) return EXIT.invalid;
  const adoption = await planAdoption(before.project, before.drift);
  const { changes, adopted } = adoption;
  const after = await changeSources(session, before, changes);
  for (const { path, into } of adopted.filter((each) => each.into.length > 0)) {
    const places = listed([...new Set(into.map(formatLocation))]);
    terminal.result(`${visibleLine(`${isDry ? "would adopt" : "adopted"} ${path} into ${places}`)}\n`);
  }

  const reasons = new Map(before.drift.files.map((file) => [file.path, notAdopted(before.project, adoption, file)]));
  return repair(session, { ...after, drift: afterAdoption(after.drift, adoption) }, ({ path }) => reasons.get(path));
}
