import { attempt, ignoreErrors, type Reporter } from "../../core/diagnostic";
import { enforce, exceptLimits } from "../../core/limits";
import { climbsOut, isAbsolutePath, normalisePath } from "../../core/paths";
import { placeOf, readSource } from "../../core/source";
import { Traced } from "../../core/text/traced";
import type { Tree } from "../../core/tree";
import { readYamlFields } from "./yaml/documents";

export interface IngotSearch {
  readonly mold: Tree;
  readonly project: Tree;
  /** Dependencies, which count as if they were in `.ailloy/ingots/`. */
  readonly copies: ReadonlyMap<string, Tree>;
}

function isInside(path: string): boolean {
  return !isAbsolutePath(path) && !climbsOut(normalisePath(path));
}

/** The manifest's files, joined before they are parsed. A manifest that is broken or lists a missing file is passed over. */
function fromManifest(tree: Tree, report: Reporter): Traced | undefined {
  if (tree.kind("ingot.yaml") !== "file") return undefined;
  const manifest = attempt(exceptLimits(ignoreErrors), () =>
    readYamlFields({ tree, path: "ingot.yaml" }, ignoreErrors),
  );
  const files = manifest?.has("files") ? manifest.optional("files", "list of strings") : manifest && [];
  if (!files?.every((path) => isInside(path) && tree.kind(path) === "file")) return undefined;
  let size = 0;
  const parts = files.map((path) => {
    const part = Traced.of(readSource({ tree, path }, report, "keep"));
    enforce("textSize", (size += part.text.length), () => placeOf({ tree, path: "ingot.yaml" }));
    return part;
  });
  return Traced.join(parts);
}

export function findIngot(name: string, { mold, project, copies }: IngotSearch, report: Reporter): Traced | undefined {
  if (name === "" || !isInside(name)) return undefined;
  const installed = project.within(".ailloy");
  for (const tree of [mold, project, installed]) {
    const folder = (tree === installed ? copies.get(name) : undefined) ?? tree.within(`ingots/${name}`);
    const path = `ingots/${name}.md`;
    const text =
      fromManifest(folder, report) ??
      (tree.kind(path) === "file" ? Traced.of(readSource({ tree, path }, report, "keep")) : undefined);
    if (text) return text;
  }
  return undefined;
}
