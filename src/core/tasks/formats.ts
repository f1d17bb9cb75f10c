import { lazy } from "../lazy";
import { LIMITS } from "../limits";
import { withoutBom } from "../text/encoding";
import type { Manifest, ManifestReader } from "./manifest";
import { readPackage } from "./packages";
import { readJustfile, readMakefile } from "./recipes";
import { MISE_TASK_FOLDER, readMiseFile, readPoeFile, readTaskfile } from "./tables";

export type TaskKind = "script" | "target";

export interface ManifestFormat {
  readonly kind: TaskKind;
  /** The usual files that its runners read in the current folder. */
  readonly names: readonly string[];
  /** A regular expression for all such files. */
  readonly entries: string;
  /** The same for the usual names of those that are only included. */
  readonly parts?: string;
  /** Its runner has the tasks of the folders above too, and not just those of the nearest. */
  readonly inherits?: boolean;
  /** An include starts at the file that has it, and never at the folder that the runner is in. */
  readonly includesFromFile?: boolean;
  readonly read: ManifestReader;
}

const { raw } = String;

export const MANIFEST_FORMATS = {
  package: { kind: "script", names: ["package.json"], entries: raw`package\.json`, read: readPackage },
  composer: { kind: "script", names: ["composer.json"], entries: raw`composer\.json`, read: readPackage },
  make: {
    kind: "target",
    names: ["Makefile", "GNUmakefile", "makefile"],
    entries: "(?:GNUm|[Mm])akefile",
    parts: raw`[Mm]akefile\.[\w-]+|[^/]+\.(?:mk|make|mak)|(?:make|mk|makefiles)/[^/]+\.inc`,
    read: readMakefile,
  },
  just: {
    kind: "target",
    names: ["justfile", "Justfile"],
    entries: raw`\.?[Jj]ustfile`,
    parts: raw`[^/]+\.just`,
    includesFromFile: true,
    read: readJustfile,
  },
  task: {
    kind: "target",
    names: ["Taskfile.yml", "Taskfile.yaml"],
    entries: raw`[Tt]askfile(?:\.dist)?\.ya?ml`,
    parts: raw`[^/]*[Tt]askfile[^/]*\.ya?ml|\.?task(?:s|files)/[^/]+\.ya?ml`,
    includesFromFile: true,
    read: readTaskfile,
  },
  mise: {
    kind: "target",
    names: ["mise.toml", ".mise.toml"],
    entries: raw`(?:\.config/)?\.?mise(?:(?:/config)?(?:\.\w+)?|/conf\.d/[^/]+)\.toml|${MISE_TASK_FOLDER}.+`,
    parts: raw`tasks\.toml`,
    inherits: true,
    read: readMiseFile,
  },
  poe: {
    kind: "target",
    names: ["pyproject.toml"],
    entries: raw`pyproject\.toml|poe_tasks\.(?:toml|yaml|json)`,
    read: readPoeFile,
  },
} as const satisfies Record<string, ManifestFormat>;

const FORMATS: readonly ManifestFormat[] = Object.values(MANIFEST_FORMATS);
const ending = (patterns: readonly (string | undefined)[]): RegExp =>
  new RegExp(`(?:^|/)(?:${patterns.filter(Boolean).join("|")})$`);
/** Most paths fail this at once. */
const MAY_BE_MANIFEST = /(?:json|ake?(?:file)?|mk|inc|just(?:file)?|ya?ml|toml)$|akefile\.|mise/i;
const TESTS = lazy(() =>
  FORMATS.map((format) => ({ format, entry: ending([format.entries]), any: ending([format.entries, format.parts]) })),
);

export function manifestFormatOf(path: string): ManifestFormat | undefined {
  if (!MAY_BE_MANIFEST.test(path) || path.includes("node_modules/")) return undefined;
  return TESTS().findLast(({ any }) => any.test(path))?.format;
}

/** The folder in which a runner reads this file unasked. */
export function homeOf(format: ManifestFormat, path: string): string | undefined {
  const at = path.search(TESTS().find((each) => each.format === format)?.entry ?? /$^/);
  return at === -1 ? undefined : path.slice(0, at);
}

/** Nothing if it does not parse, for then it is not known which tasks it lacks. `isLenient` gives those that it shows. */
export function readManifest(
  format: ManifestFormat,
  path: string,
  bytes: Buffer | undefined,
  isLenient = false,
): Manifest | undefined {
  return bytes && bytes.length <= LIMITS.textSize.most
    ? format.read(withoutBom(bytes.toString()), path, isLenient)
    : undefined;
}
