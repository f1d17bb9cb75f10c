import { manifestFormatOf, type TaskKind } from "../../../core/tasks/formats";
import type { ReferenceKind } from "../kind";
import { TaskJudge } from "./judge";
import type { LostTask } from "./lost-tasks";
import { type TaskName, tasksIn } from "./read";

/** The scripts or the targets of every runner in `core/tasks/runners.ts`. */
export function tasks(kind: TaskKind): ReferenceKind<TaskName, LostTask> {
  return {
    id: kind,
    read: (piece) => tasksIn(kind, piece),
    isBrokenBy: (path, status) => status !== "A" && manifestFormatOf(path)?.kind === kind,
    judge: (repository) => new TaskJudge(repository, kind),
  };
}
