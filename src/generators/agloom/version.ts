import { attempt, ignoreErrors, type Reporter, warning } from "../../core/diagnostic";
import { get, placeOfEntry } from "../../core/formats/data";
import { tryParse } from "../../core/formats/parse";
import { libraries } from "../../core/libraries";
import { withoutBom } from "../../core/text/encoding";
import { Traced } from "../../core/text/traced";
import type { Tree } from "../../core/tree";

const FOLLOWED = "0.5";
const MANIFEST = "package.json";

/** Agloom's own command, if the project installs it. A newer one may write other bytes than the version that we follow, and gets a warning. */
export function installedCommand(tree: Tree, report: Reporter): string | undefined {
  const text = withoutBom(attempt(ignoreErrors, () => tree.read(MANIFEST))?.toString() ?? "");
  if (!text.includes('"agloom"')) return undefined;
  const manifest = tryParse(Traced.of({ path: MANIFEST, text }), "json", MANIFEST)?.data;
  const sections = ["dependencies", "devDependencies", "optionalDependencies"]
    .map((section) => get(manifest, section))
    .filter((packages) => get(packages, "agloom") !== undefined);
  for (const packages of sections) {
    const semver = libraries.semver();
    const range = get(packages, "agloom");
    const lowest = typeof range === "string" && semver.validRange(range) ? semver.minVersion(range) : null;
    if (!lowest || !semver.gtr(lowest, `${FOLLOWED}.x`, { includePrerelease: true })) continue;
    const message = `this project uses Agloom ${String(range)}, which is newer than the ${FOLLOWED} that this check follows`;
    const remedy = "If files that Agloom just wrote are reported as drift, list them under `ignore` and tell us.";
    report(warning("agloom-version", placeOfEntry(packages as object, "agloom"), message, remedy));
  }
  return sections.length > 0 ? "npx agloom transpile" : undefined;
}
