import type { Name, Piece } from "../names/name";
import type { ReferenceKind } from "./kind";
import { paths } from "./path";
import { tasks } from "./task";

export const REFERENCE_KINDS: readonly ReferenceKind[] = [paths, tasks("script"), tasks("target")];

export function namesInPiece(piece: Piece): Name[] {
  return REFERENCE_KINDS.flatMap((kind) => kind.read(piece).map((name) => ({ ...name, kind: kind.id })));
}

export function mayBreakReference(path: string, status: string): boolean {
  return REFERENCE_KINDS.some((kind) => kind.isBrokenBy(path, status));
}
