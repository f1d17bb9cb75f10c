import type { HookSetup } from "../../agents/tool";
import type { Change } from "../../core/content";
import { attempt, ignoreErrors } from "../../core/diagnostic";
import { dataEdits } from "../../core/formats/changes";
import { dataEqual } from "../../core/formats/data";
import { formatOf, tryParse } from "../../core/formats/parse";
import { withoutBom } from "../../core/text/encoding";
import { check } from "../../drift/check";
import { CannotAdopt } from "../../drift/repair/cannot-adopt";
import { changesFor } from "../../drift/repair/source-changes";
import type { CheckedWorkTree } from "../repair/work-tree";
import { withHook } from "./hook-settings";

/** A generated settings file, as it is and with the hook. */
export interface WantedSettings {
  readonly path: string;
  readonly before: Buffer | undefined;
  readonly after: Buffer;
}

/** Each try may run the project's generator. */
const MOST_SOURCES = 3;

function dataOf(bytes: Buffer | undefined): unknown {
  return tryParse(withoutBom(bytes?.toString() ?? "{}"), "jsonc", "")?.data;
}

/** The ways to put the hook in: into a source that has the settings' own shape, which keeps its layout, or into an overlay. */
function* ways(
  { project, drift }: CheckedWorkTree,
  { path, before, after }: WantedSettings,
  setup: HookSetup,
  command: string,
): Generator<() => Change[]> {
  const { plan } = drift.comparison;
  const own = plan.inputsOf(path).filter((input) => !input.tree.pin && formatOf(input.path)?.startsWith("json"));
  for (const { tree, path: inner } of own.slice(0, MOST_SOURCES)) {
    const bytes = attempt(ignoreErrors, () => tree.read(inner));
    const text = bytes && withHook(bytes, setup, command)?.toString();
    const source = { path: tree.label(inner), text: bytes?.toString() ?? "" };
    if (text !== undefined) yield () => changesFor(project, [{ source, start: 0, end: source.text.length, text }]);
  }
  const edits = plan.plans.map((each) => each.overlay?.(path, dataEdits(dataOf(before), dataOf(after)))).find(Boolean);
  if (edits) yield () => changesFor(project, edits);
}

/** The changed sources from which just the wanted data is rendered, if we find any. */
export async function sourcesWithHook(
  checked: CheckedWorkTree,
  wanted: WantedSettings,
  setup: HookSetup,
  command: string,
): Promise<Change[] | undefined> {
  const { project } = checked;
  for (const way of ways(checked, wanted, setup, command)) {
    try {
      const changes = way();
      const { files } = await check({ ...project, current: project.withChanges(changes) });
      const rendered = files.find((file) => file.path === wanted.path)?.expected?.bytes();
      if (dataEqual(dataOf(rendered), dataOf(wanted.after))) return changes;
    } catch (thrown) {
      if (!(thrown instanceof CannotAdopt)) throw thrown;
    }
  }
  return undefined;
}
