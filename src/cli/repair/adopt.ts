import { hasErrors } from "../../core/report";
import { formatLocation } from "../../core/text/origin";
import { listed } from "../../core/text/wording";
import { afterAdoption, notAdopted, planAdoption } from "../../drift/repair/adopt";
import { visibleLine } from "../../report/visible";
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
  terminal.diagnostics(beforeRepair(before.verdict));
  if (hasErrors(before.verdict)) return EXIT.invalid;
  const adoption = await planAdoption(before.project, before.verdict);
  const { changes, adopted } = adoption;
  const after = await changeSources(session, before, changes);
  for (const { path, into } of adopted.filter((each) => each.into.length > 0)) {
    const places = listed([...new Set(into.map(formatLocation))]);
    terminal.result(`${visibleLine(`${isDry ? "would adopt" : "adopted"} ${path} into ${places}`)}\n`);
  }

  const reasons = new Map(before.verdict.files.map((file) => [file.path, notAdopted(adoption, file)]));
  return repair(session, { ...after, verdict: afterAdoption(after.verdict, adoption) }, ({ path }) =>
    reasons.get(path),
  );
}
