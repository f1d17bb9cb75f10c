import { attempt, ignoreErrors, type Reporter, warning } from "../../core/diagnostic";
import { get, placeOfEntry } from "../../core/formats/data";
import { tryParse } from "../../core/formats/parse";
import { libraries } from "../../core/libraries";
import { withoutBom } from "../../core/text/encoding";
import { Traced } from "../../core/text/traced";
import type { Tree } from "../../core/tree";

const FOLLOWED = "0.5";
const MANIFEST = "package.json";

/** A newer Agloom may write other bytes than the version that we follow. */
export function warnOfNewerAgloom(tree: Tree, report: Reporter): void {
  const text = withoutBom(attempt(ignoreErrors, () => tree.read(MANIFEST))?.toString() ?? "");
  if (!text.includes('"agloom"')) return;
  const manifest = tryParse(Traced.of({ path: MANIFEST, text }), "json", MANIFEST)?.data;
  for (const section of ["dependencies", "devDependencies", "optionalDependencies"]) {
    const packages = get(manifest, section);
    const semver = libraries.semver();
    const range = get(packages, "agloom");
    const lowest = typeof range === "string" && semver.validRange(range) ? semver.minVersion(range) : null;
    if (!lowest || !semver.gtr(lowest, `${FOLLOWED}.x`, { includePrerelease: true })) continue;
    const message = `this project uses Agloom ${String(range)}, which is newer than the ${FOLLOWED} that this check follows`;
    const remedy = "If files that Agloom just wrote are reported as drift, list them under `ignore` and tell us.";
    report(warning("agloom-version", placeOfEntry(packages as object, "agloom"), message, remedy));
  }
}
