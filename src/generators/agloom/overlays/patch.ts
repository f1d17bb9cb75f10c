import { attempt, type Diagnostic, fail, Problem } from "../../../core/diagnostic";
import {
  type DataMap,
  describeType,
  get,
  isContainer,
  isList,
  isMap,
  type Mark,
  markOf,
  placeOfEntry,
  put,
} from "../../../core/formats/data";
import { didYouMean } from "../../../core/text/wording";
import { type OperationContext, OPERATIONS } from "./operations";

type Patching = Pick<OperationContext, "mode" | "missing">;

const NAMES = Object.keys(OPERATIONS);
const isOperation = (key: string): boolean => key.startsWith("$");

class Patcher {
  readonly errors: Diagnostic[] = [];

  constructor(private readonly patching: Patching) {}

  /** Runs the operations of one patch map, then descends. `store` puts a new value in its place. */
  apply(
    initial: unknown,
    patch: DataMap,
    path: readonly string[],
    store: (value: unknown, operation: string) => void,
  ): void {
    const where = path.length === 0 ? "the root" : path.join(".");
    const reject = (key: string, fault: string, remedy: string): never =>
      fail("patch", placeOfEntry(patch, key), `${key} at ${where} ${fault}`, remedy);
    const guarded = (work: () => void): void => attempt((found) => this.errors.push(found), work);
    const keys = Object.keys(patch);
    let value = initial;
    guarded(() => {
      for (const key of keys.filter((each) => isOperation(each) && !NAMES.includes(each))) {
        reject(key, "is no patch operation", `${didYouMean(key, NAMES)}The operations are ${NAMES.join(", ")}.`);
      }
      for (const rival of ["$merge", "$mergeBy"]) {
        if (keys.includes("$set") && keys.includes(rival))
          reject("$set", `cannot stand beside ${rival}`, "Keep one of them.");
      }
      for (const [name, operation] of Object.entries(OPERATIONS).filter(([each]) => keys.includes(each))) {
        value = operation(value, patch[name], {
          ...this.patching,
          reject: (fault, remedy) => reject(name, fault, remedy),
        });
        if (value !== undefined) store(value, name);
      }
    });
    for (const key of keys) {
      const inner = get(patch, key);
      if (isOperation(key) || !isMap(inner)) continue;
      const refuse = (): never =>
        reject(
          key,
          `cannot be reached, because the value there is ${describeType(value)}`,
          "Create a map there with $set first.",
        );
      guarded(() => this.descend(value, key, inner, { path: [...path, key], mark: markOf(patch, key), refuse }));
    }
  }

  private descend(
    parent: unknown,
    key: string,
    patch: DataMap,
    step: { path: string[]; mark: Mark | undefined; refuse: () => never },
  ): void {
    if (parent === undefined || parent === null) step.refuse();
    const assignTo = (value: unknown, mark: Mark | undefined): void => {
      if (!isContainer(parent) || (isList(parent) && Number(key) > parent.length)) step.refuse();
      // A name on a list is never written out.
      if (isMap(parent) || /^(?:0|[1-9]\d*)$/.test(key)) put(parent, key, value, mark);
    };
    let value = get(parent, key);
    if (value === undefined && !Object.keys(patch).some(isOperation)) assignTo((value = {}), step.mark);
    this.apply(value, patch, step.path, (result, operation) => {
      if (result === get(parent, key) && operation !== "$set") return;
      assignTo(result, () => {
        const entry = step.mark?.();
        const argument = markOf(patch, operation)?.();
        return entry && argument && { key: entry.key, value: argument.value };
      });
    });
  }
}

/** Changes `data` in place. As in Agloom, the copy that `$set` or `$merge` makes at the root is thrown away. */
export function applyPatch(data: unknown, patch: DataMap, patching: Patching): void {
  const patcher = new Patcher(patching);
  patcher.apply(data, patch, [], () => undefined);
  if (patcher.errors.length > 0) throw new Problem(patcher.errors);
}
