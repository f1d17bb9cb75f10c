import type { Content } from "../../core/content";
import { ignoreErrors } from "../../core/diagnostic";
import { compareContent } from "../compare/compare-file";
import type { ProjectComparison } from "../compare/compare-project";
import { sameMeaning } from "../compare/equivalence";
import type { FileHistory } from "../history/file-history";

/** The base had the same file and the same render, so it had the same drift. */
export function isInherited({ plan }: ProjectComparison, { path, committed, atBase, baseline }: FileHistory): boolean {
  if (!atBase || atBase.isAssumed) return false;
  // A baseline shows that today's generator still makes what the old one made.
  if (!baseline?.committed && atBase.hadOtherProgram?.()) return false;
  const same = (a: Content | undefined, b: Content | undefined): boolean =>
    a && b ? a.bytes().equals(b.bytes()) && (a.executable?.() ?? false) === (b.executable?.() ?? false) : a === b;
  const fresh = plan.render(path, undefined, "as-tool").content;
  const compared = compareContent(plan, path, committed, ignoreErrors);
  const rendered = "expected" in compared ? compared.expected : undefined;
  const sameRender = (a: Content | undefined, b: Content | undefined): boolean =>
    same(a, b) || Boolean(a?.shared && b && sameMeaning(path, a, b));
  return same(committed, atBase.committed) && same(fresh, atBase.fresh) && sameRender(rendered, atBase.rendered);
}
