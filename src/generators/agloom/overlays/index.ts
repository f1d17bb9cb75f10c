import { attempt, fail, type Reporter, warning } from "../../../core/diagnostic";
import { formatOf } from "../../../core/formats/parse";
import type { Write } from "../../../core/generator";
import { groupBy } from "../../../core/lazy";
import { extensionOf, folderOf, isWithin, joinPath, nameOf } from "../../../core/paths";
import { placeOf } from "../../../core/source";
import { type File, filesUnder } from "../../../core/tree";
import type { DialectContext } from "../../dialects";
import type { Adapter } from "../adapters";
import { SOURCE_FOLDER } from "../config";
import { INSTRUCTIONS_FILE } from "../discovery";
import type { Layer } from "../layer";
import { arrangerFor } from "../permissions";
import { applyOverlays, type Overlay } from "./target";

const VERBS = { replace: "replaced by", merge: "merged with", patch: "patched by" };

/** The file name says what an overlay does and which file it does it to. */
function classify(file: File, relative: string): { target: string; action: Overlay["action"] } {
  const name = nameOf(relative);
  const stem = name.slice(0, name.length - extensionOf(name).length);
  if (stem.includes(".patch") && stem.includes(".override")) {
    const message = `the overlay ${name} has both .patch and .override in its name`;
    fail("overlay", placeOf(file), message, "Keep one of them.");
  }
  const target = joinPath(folderOf(relative), stem.replace(/\.(?:override|patch)$/, "") + name.slice(stem.length));
  if (isWithin(SOURCE_FOLDER, target.toLowerCase()) || nameOf(target) === INSTRUCTIONS_FILE) {
    fail("overlay", placeOf(file), `this overlay would overwrite the source ${target}`, "Edit that source instead.");
  }
  if (stem.endsWith(".override") || !formatOf(name)) return { target, action: "replace" };
  return { target, action: stem.endsWith(".patch") ? "patch" : "merge" };
}

/** One write per target, holding that target's overlays from all layers. */
export function overlayWrites(
  adapter: Adapter,
  layers: readonly Layer[],
  { report, environment, dialect }: DialectContext,
): Write[] {
  const folder = `overlays/${adapter.id}`;
  const overlays = layers.flatMap(({ sources: tree, values }) =>
    (attempt(report, () => filesUnder(tree, folder)) ?? []).flatMap((relative) => {
      const file = { tree, path: `${folder}/${relative}` };
      const kind = attempt(report, () => classify(file, relative));
      return kind ? [{ ...file, ...kind, scope: { adapter, values, environment } }] : [];
    }),
  );
  return Array.from(
    groupBy(overlays, ({ target }) => target),
    ([path, inputs]) => ({
      path,
      inputs: inputs.toReversed(),
      steps: inputs.map(({ action, tree, path: source }) => `${VERBS[action]} ${tree.label(source)}`).join("; "),
      apply: (previous, run) => applyOverlays(path, inputs, previous, run, dialect),
      arrange: arrangerFor(path),
    }),
  );
}

/** `agloom init` copies a project's CLAUDE.md into an overlay, which from then on replaces whatever the instructions say. */
export function warnOfHiddenInstructions(writes: readonly Write[], overlays: readonly Write[], report: Reporter): void {
  const isInstructions = ({ inputs: [main] }: Write): boolean =>
    main !== undefined && nameOf(main.path) === INSTRUCTIONS_FILE;
  if (overlays.length === 0) return;
  const sources = new Map(writes.filter(isInstructions).map(({ path, inputs }) => [path, inputs[0]]));
  for (const {
    path,
    inputs: [overlay],
  } of overlays) {
    const source = sources.get(path);
    if (!source || !overlay || nameOf(overlay.path) === INSTRUCTIONS_FILE) continue;
    const name = source.tree.label(source.path);
    report(
      warning(
        "overlay-hides-source",
        placeOf(overlay),
        `this overlay replaces all of ${path}, so nothing in ${name} reaches that file`,
        `Move its text into ${name}, and delete the overlay.`,
      ),
    );
  }
}
