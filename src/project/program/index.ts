import { existsSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, isAbsolute, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { stripVTControlCharacters } from "node:util";
import type { Change } from "../../core/content";
import { error, Problem } from "../../core/diagnostic";
import { notChecked } from "../../core/findings/not-checked";
import type { Program, ProgramRun } from "../../core/generator";
import type { ProcessEnvironment } from "../../core/invocation";
import type { Settings } from "../../core/settings";
import { withoutCredentials } from "../../core/text/url";
import { ignoreMatcher } from "../../drift/compare/exclusions";
import { HIDDEN, likelySecrets } from "../../drift/redact/likely-secrets";
import { lfsContent } from "../../git/objects/lfs";
import { pathVariable } from "../../git/programs";
import type { ProjectChange } from "../change";
import type { ProjectFiles } from "../files";
import { below } from "../folder";
import { CheckoutWatch } from "./checkout-watch";
import { isInstalled } from "./dependencies";
import { programEnvironment } from "./environment";
import { judgeEscape } from "./escape";
import { harvest } from "./harvest";
import { type Failure, runShell } from "./shell";
import { foldersAbove, type Workplaces } from "./workplace";

interface Setting {
  readonly command: string;
  readonly files: ProjectFiles;
  readonly change: ProjectChange;
  readonly settings: Settings;
  readonly allowEnv: readonly string[];
  readonly workplaces: Workplaces;
}

const RULE = "generate";
const SHOWN_LINES = 20;
const WHAT_THE_COPY_HOLDS =
  "It ran in a copy of the repository that holds only the files that git tracks or would add, and links to the installed node_modules. Git-ignored files and git's history are not there.";

function failure(command: string, { how, printed }: Failure): Problem {
  const plain = withoutCredentials(stripVTControlCharacters(printed))
    .trimEnd()
    .split(/\r?\n/)
    .slice(-SHOWN_LINES)
    .join("\n");
  const shown = likelySecrets("", plain).reduce((text, secret) => text.replaceAll(secret, HIDDEN.reference), plain);
  return new Problem(
    error(
      RULE,
      undefined,
      `the command \`${command}\` ${how}`,
      `${shown === "" ? "It printed nothing." : `It printed:\n${shown.replace(/^/gm, "  ")}`}\n${WHAT_THE_COPY_HOLDS}`,
    ),
  );
}

/** GNU make's own line for a recipe that failed. */
const MAKE_FAILED = /^g?make(?:\[\d+\])?: \*\*\*/m;

const TRUSTED_DATES = notChecked(
  undefined,
  "make fails if it has to make every target, so it went by the dates of the copy, and may have passed over a stale file",
  "Name a target whose prerequisites can all be made again, or run its recipe directly.",
);

/** The copy has its own of each folder of the checkout that is on the path, such as the `node_modules/.bin` that npm adds. */
function withPathInCopy(env: ProcessEnvironment, root: string, copy: string): ProcessEnvironment {
  const name = pathVariable(env);
  const moved = env[name]?.split(delimiter).map((folder) => {
    const inside = isAbsolute(folder) ? below(root, folder) : undefined;
    return inside !== undefined && existsSync(join(copy, inside)) ? join(copy, inside) : folder;
  });
  return moved ? { ...env, [name]: moved.join(delimiter) } : env;
}

/** One run in a copy. `makeFlags` is for `make`, which cannot be left to the dates of a copy. */
function runInCopy(setting: Setting, changes: readonly Change[], makeFlags: string): Promise<ProgramRun | Failure> {
  const { files, settings, allowEnv, command } = setting;
  const { dir } = files;
  const { options, ownEnv } = dir.runContext;
  const { env, temporary = env.TMPDIR ?? tmpdir() } = options;
  options.progress("Running the generator");
  return setting.workplaces.lend(files, changes, temporary, async (place) => {
    const { copy, lacks, scratch } = place;
    const passed = withPathInCopy(programEnvironment(env, allowEnv), dir.root, copy.root);
    const MAKEFLAGS = `${passed.MAKEFLAGS ?? ""} ${makeFlags}`.trim() || undefined;

    const watch = new CheckoutWatch(files);
    const failed = await runShell(command, scratch, join(copy.root, dir.prefix), { ...passed, MAKEFLAGS }, ownEnv);
    if (failed) {
      judgeEscape(dir, watch, undefined);
      return failed;
    }
    place.left = copy.survey();
    const found = harvest(files, copy, place.left, changes, ignoreMatcher(settings));
    const outputs = new Set(found.written.map(({ path }) => path));
    const run = { ...found, lacks: lacks.map((path) => dir.inProject(path)).filter((path) => !outputs.has(path)) };
    return { ...run, diagnostics: [...run.diagnostics, ...judgeEscape(dir, watch, run)] };
  });
}

async function run(setting: Setting, changes: readonly Change[]): Promise<ProgramRun> {
  const thorough = await runInCopy(setting, changes, "-B");
  if (!("how" in thorough)) return thorough;
  const byDates = MAKE_FAILED.test(thorough.printed) ? await runInCopy(setting, changes, "") : thorough;
  if ("how" in byDates) throw failure(setting.command, byDates);
  return { ...byDates, diagnostics: [...byDates.diagnostics, TRUSTED_DATES] };
}

/** The user's `generate` command, run only ever in copies of the project. */
export function programOf(setting: Setting): Program {
  const { files, change, command, allowEnv } = setting;
  const { env, repeatAfterMs = 1100 } = files.dir.runContext.options;
  let firstEnded: number | undefined;
  const { dir } = files;
  return {
    command,
    tree: files.current.sources,
    files: files.own,
    removed: async () => (await change.changes()).flatMap(({ path, status }) => (status === "D" ? [path] : [])),
    isInstalled: (name) => isInstalled(dir.root, foldersAbove(dir), name),
    run: (changes) => run(setting, changes).finally(() => (firstEnded ??= Date.now())),
    async runLater() {
      await sleep(Math.max(0, (firstEnded ?? 0) + repeatAfterMs - Date.now()));
      return run(setting, []);
    },
    secretsIn: (path, text) =>
      likelySecrets(path, text).filter((value) => !allowEnv.some((name) => env[name]?.includes(value))),
    lfsContent: (pointer) => dir.repository && lfsContent(dir.repository, pointer),
  };
}
