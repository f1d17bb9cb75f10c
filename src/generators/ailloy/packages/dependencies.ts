import { type Diagnostic, fail, type Reporter } from "../../../core/diagnostic";
import { enforce } from "../../../core/limits";
import { normalisePath } from "../../../core/paths";
import { type Dependency, type Mold, readMold } from "../manifest";
import { addressOf, type Packages } from "./resolve";

export interface DependentMold {
  readonly mold: Mold;
  /** The first entry that asked for it. */
  readonly dependency: Dependency;
}

export function identityOf(reference: string): string {
  const address = addressOf(reference);
  return address ? `${address.source}//${address.subpath}` : normalisePath(reference);
}

/** The molds that `root` needs, leaves first, each at the highest version that meets every constraint on it. */
export async function moldDependencies(root: Mold, packages: Packages, report: Reporter): Promise<DependentMold[]> {
  const constraints = new Map<string, Set<string>>();
  for (;;) {
    const ordered = new Map<string, DependentMold>();
    const remarks: Diagnostic[] = [];
    let isStale = false;
    const visit = async (dependent: Mold, trail: readonly string[]): Promise<void> => {
      for (const dependency of dependent.dependencies.filter(({ kind }) => kind === "mold")) {
        const { reference, version, pin } = dependency;
        const id = identityOf(reference);
        if (trail.includes(id))
          fail(
            "mold",
            pin(),
            `the molds depend on each other in a cycle: ${[...trail, id].join(" -> ")}`,
            "Remove one dependency.",
          );
        enforce("nesting", trail.length, pin);
        const known = constraints.get(id) ?? new Set<string>();
        const constraint = addressOf(reference)?.version ?? version ?? "latest";
        // A constraint that turns up after the mold was chosen means choosing again.
        isStale ||= ordered.has(id) && !known.has(constraint);
        constraints.set(id, known.add(constraint));
        if (ordered.has(id)) continue;
        const mold = readMold(
          await packages.resolve(dependency, dependent.tree, (found) => remarks.push(found), [...known]),
          pin,
          report,
        );
        await visit(mold, [...trail, id]);
        ordered.set(id, { mold, dependency });
      }
    };
    await visit(root, []);
    if (isStale) continue;
    remarks.forEach(report);
    return [...ordered.values()];
  }
}
