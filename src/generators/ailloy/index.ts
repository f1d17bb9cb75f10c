import { attempt, attemptAll, ignoreErrors, warning } from "../../core/diagnostic";
import type { Generator, GeneratorPlan } from "../../core/generator";
import { lazy } from "../../core/lazy";
import { SETTINGS_FILE } from "../../core/settings";
import type { Tree } from "../../core/tree";
import { type DialectContext, DIALECTS, withDialectRules } from "../dialects";
import { cast, type Casting, type CastRequest } from "./cast";
import { PACKAGE_KINDS } from "./manifest";
import { AILLOY_SETTINGS, type AilloyOptions } from "./options";
import { identityOf } from "./packages/dependencies";
import { INSTALLED_FILE, LOCK_FILE, persistedValuesPath, readRecords } from "./packages/installed";
import { installedRecord } from "./packages/installed-record";
import { Packages } from "./packages/resolve";
import { moldsWithBlocks } from "./write/append";

const STATE_FILE = ".ailloy/state.yaml";
const UNRECORDED = warning(
  "mold-unrecorded",
  { path: STATE_FILE },
  "a local mold was cast here, but Ailloy does not record which, so its files cannot be checked",
  `Add these lines to ${SETTINGS_FILE}, with the folder and options that \`ailloy cast\` was given:\nmolds:\n  - source: ./path/to/mold\n    values: []\n    set: []`,
);

function withOtherBlocks(outputs: Tree, castings: readonly Casting[], paths: ReadonlySet<string>): string[] {
  const names = castings.map(({ name }) => name);
  const holdsOther = (path: string): boolean =>
    moldsWithBlocks(outputs.read(path)?.toString() ?? "").some((name) => !names.includes(name));
  return [...paths].filter((path) => /\.(?:md|markdown)$/i.test(path) && attempt(ignoreErrors, () => holdsOther(path)));
}

/** What `ailloy cast` writes: first the remote molds that `installed.yaml` records, then the local ones of our settings. */
async function planCasts(project: Tree, context: DialectContext<AilloyOptions>): Promise<GeneratorPlan | undefined> {
  const { options, report } = context;
  const installed = readRecords(project, INSTALLED_FILE, report);
  const direct = installed.filter(({ kind, isDirect }) => kind === "mold" && isDirect);
  if (direct.length === 0 && options.molds.length === 0) {
    if (project.kind(STATE_FILE) === "file") report(UNRECORDED);
    return undefined;
  }
  const packages = new Packages(context, installed, readRecords(project, LOCK_FILE, report));
  const remoteIdentity = (source: string, subpath: string): string => identityOf(`${source}//${subpath}`);
  const requests = [
    ...direct.map((record): CastRequest => {
      const identity = remoteIdentity(record.source, record.subpath);
      return {
        ...record,
        identity,
        tree: (own) => packages.atRecordedCommit(record, own),
        persistedValues: persistedValuesPath(record),
        at: record.pin,
      };
    }),
    ...options.molds.map((mold): CastRequest => ({
      ...mold,
      identity: mold.source,
      tree: () => Promise.resolve(context.folder(mold.source, mold.at)),
      persistedValues: undefined,
      valueFiles: mold.values,
    })),
  ];
  const casts = await attemptAll(report, requests, (request, own) =>
    cast(request, { project, packages, context: { ...context, report: own } }),
  );
  const castings = casts.flat();
  const writes = castings.flatMap((casting) => casting.writes);
  const paths = lazy(() => new Set(writes.map(({ path }) => path)));
  const plannedBy = (source: string, subpath: string): Set<string> =>
    new Set(
      castings
        .filter(({ identity }) => identity === remoteIdentity(source, subpath))
        .flatMap((casting) => casting.writes.map(({ path }) => path)),
    );
  return {
    writes,
    folders: castings.flatMap(({ folders }) => folders),
    possibleOutputs: () => installed.flatMap(({ files }) => files),
    withOtherBlocks: (outputs) => withOtherBlocks(outputs, castings, paths()),
    configPaths: [INSTALLED_FILE, ...castings.flatMap(({ configPaths }) => configPaths)],
    command: "ailloy cast",
    records: [installedRecord(plannedBy)],
    customisable: (path) => paths().has(path),
  };
}

export const ailloy: Generator<AilloyOptions> = {
  id: "ailloy",
  markers: [".ailloy"],
  sources: { installed: [".ailloy"], manifests: PACKAGE_KINDS.map((kind) => `${kind}.yaml`) },
  settings: AILLOY_SETTINGS,
  dialects: DIALECTS,
  isCheap: true,
  setup: { lacking: `mold in ${INSTALLED_FILE}` },
  plan: (tree, context) => (context.program ? Promise.resolve(undefined) : planCasts(tree, withDialectRules(context))),
};
