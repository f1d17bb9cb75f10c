import { TASK_RUNNERS, type TaskKind } from "../../../core/tasks/runners";
import type { Name, Piece } from "../../names/name";

/** The scripts or targets that one command runs. */
export function tasksIn(kind: TaskKind, piece: Piece): Omit<Name, "kind">[] {
  if (piece.style !== "command") return [];
  const { program, args } = piece;
  const runner = TASK_RUNNERS.get(program.text);
  if (runner?.manifest.kind !== kind) return [];
  const { valued, needsRun, takesMany, runsPrograms } = runner;
  const operands = args.filter(
    ({ text }, at) => !/^-|=|^\d+$/.test(text) && !valued.includes(text) && !valued.includes(args[at - 1]?.text ?? ""),
  );
  const first = operands[0]?.text ?? "";
  const isRun = kind === "script" && (first === "run" || first === "run-script");
  if (!isRun && needsRun(first)) return [];
  return operands
    .slice(Number(isRun), takesMany ? undefined : Number(isRun) + 1)
    .filter(({ text }) => /^[\p{L}\p{N}_@.][\p{L}\p{N}\p{M}_:./@+-]*$/u.test(text))
    .map((written) => ({
      written,
      value: written.text,
      style: "word",
      mayBeProgram: runsPrograms,
      needsRun: isRun || kind !== "script" ? undefined : needsRun,
    }));
}
