import { committedContent } from "../../core/content";
import { sameMeaning } from "../compare/equivalence";
import { wholeFileKey } from "../compare/parts";
import type { DriftedFile } from "../drifted-file";
import type { Project } from "../project";

/** A test for bytes that hold nothing but a render of the path: one that history shows, or that `fix` wrote. */
export function renderTest(
  { writeLog }: Pick<Project, "writeLog">,
  files: readonly DriftedFile[],
): (path: string, bytes: Buffer) => boolean {
  const findings = new Map(files.map((finding) => [finding.realPath, finding]));
  return (realPath, bytes) => {
    const { path = realPath, history } = findings.get(realPath) ?? {};
    const renders = [...(history?.renders ?? []), ...(history?.sides ?? [])];
    if (renders.some(({ fresh }) => fresh?.bytes().equals(bytes))) return true;
    if (!writeLog?.wrote(path, bytes)) return false;
    // What `fix` wrote into a merged file holds people's keys too.
    const [last, content] = [writeLog.lastRender(path), committedContent(() => bytes)];
    return last ? !last.shared || sameMeaning(path, last, content) : writeLog.wrotePart(path, wholeFileKey(content));
  };
}
