import type { Change } from "../core/content";
import type { Diagnostic } from "../core/diagnostic";
import type { FileReport } from "../core/findings/drift";
import type { Finding, ReportedProject } from "../core/findings/finding";
import { joinPath, normalisePath } from "../core/paths";
import { wordsOn } from "./references/finding";

// A check gives paths from its project's folder, and a report on many projects from the top of their repository.

type Placed = Pick<ReportedProject, "prefix">;

export function inReport({ prefix }: Placed, path: string): string {
  return prefix === "" ? path : normalisePath(joinPath(prefix, path));
}

export function relocate<T extends { readonly path: string }>(project: Placed, item: T): T {
  return { ...item, path: inReport(project, item.path) };
}

export function relocateDiagnostic<T extends Diagnostic>(project: Placed, found: T): T {
  return found.path === undefined
    ? { ...found, folder: project.prefix || undefined }
    : { ...found, path: inReport(project, found.path) };
}

export function relocateFile(project: Placed, file: FileReport): FileReport {
  const { sources, patch, sourceMove: move } = file;
  const moved = (change: Change): Change => relocate(project, change);
  return {
    ...relocate(project, file),
    sources: sources.map((source) => relocate(project, source)),
    patch: patch && { before: moved(patch.before), after: moved(patch.after) },
    sourceMove: move && { ...move, from: move.from && inReport(project, move.from), to: inReport(project, move.to) },
  };
}

export function relocateFinding(project: ReportedProject, finding: Finding): Finding {
  const { reference, related, key } = finding;
  if (!reference) {
    const places = related.map((place) => relocate(project, place));
    return { ...relocateDiagnostic(project, finding), related: places, key: project.prefix + key, project };
  }
  const { gone } = reference;
  const named = (name: string): string => (gone.isPath ? inReport(project, name) : name);
  const moved = {
    ...gone,
    name: named(gone.name),
    successor: gone.successor && named(gone.successor),
    file: relocate(project, gone.file),
  };
  return { ...finding, ...wordsOn({ ...relocate(project, reference), gone: moved }), project };
}
