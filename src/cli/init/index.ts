import { isAgentFile } from "../../agents/places";
import { mirrorLine, ownerOf, saysSomething } from "../../checks/copies";
import type { CheckedProject } from "../../checks/report";
import { runChecksOn } from "../../checks/run";
import type { Change } from "../../core/content";
import { attempt, fail, ignoreErrors } from "../../core/diagnostic";
import { groupBy } from "../../core/lazy";
import { SETTINGS_FILE } from "../../core/settings";
import { visible, visibleLine } from "../../core/text/visible";
import { listed, plural, shellWord } from "../../core/text/wording";
import type { Tree } from "../../core/tree";
import { ignoredInWorkTree } from "../../git/ignore-rules";
import { openProject } from "../../project/open";
import { formatText, messagesOf } from "../../report/text";
import { usageError } from "../arguments";
import { EXIT } from "../commands";
import { openFolder, optionsOf, type Session } from "../session";
import { writeFiles } from "../writing";
import { gitLabJobFor, type JobOptions, stepsFor, workflowFor } from "./ci";
import { defaultBranch, installCommand, workflowFolder } from "./forge";
import { turnsHooksOff } from "./hook-settings";
import { addHook, hookCommand, installedScript, setupsFor } from "./hooks";
import { hasVendoredCopy, VENDOR_FOLDER, vendoredFiles } from "./vendor";
import { ourSteps } from "./workflows";

const MOST_MIRRORS = 10;

/** What is there, and which of it is kept equal by hand. */
function describe({ project, drift }: CheckedProject): string {
  const { plan } = drift.comparison;
  const { outputs } = project.files.current;
  const written = project.agentFiles.paths(plan).filter((path) => !plan.has(path));
  const textOf = (path: string): string =>
    attempt(ignoreErrors, () => (outputs.resolve(path).linked ? "" : outputs.read(path)?.toString())) ?? "";
  const equal = [...groupBy(written.filter(isAgentFile).sort(), ownerOf).values()]
    .flatMap((paths) => [...groupBy(paths, textOf)])
    .filter(([text, paths]) => paths.length > 1 && saysSomething(text));
  const mirrors = equal.slice(0, MOST_MIRRORS).map(([, [from = "", ...to]]) => `  - ${mirrorLine(from, to)}\n`);
  const names = written.length > 0 ? ` (${visibleLine(listed(written, 4))})` : "";
  return (
    `Found ${plural(written.length, "hand-written agent file")}${names} and ${plural(plan.paths().length, "generated file")}.\n` +
    (mirrors.length === 0
      ? ""
      : `\nSome are equal. To keep them so, add this to ${SETTINGS_FILE}:\nmirrors:\n${visible(mirrors.join(""))}`)
  );
}

/** Writes what is not there yet, and says whether it did. */
type Add = (path: string, changes: () => readonly Change[]) => boolean;

function aboutGitLab(options: JobOptions): string {
  return `Add this job to .gitlab-ci.yml:\n\n${gitLabJobFor(options).trimEnd()}`;
}

/** Gives what is left to do in a workflow that was there. */
function addWorkflow(top: Tree, folder: string, options: JobOptions, add: Add): string | undefined {
  const steps = ourSteps(top, folder);
  const own = steps.find(({ checks }) => checks(options.folder));
  const path = (own ?? steps[0])?.workflow ?? `${folder}/agent-files.yml`;
  if (add(path, () => [{ path, bytes: Buffer.from(workflowFor(options)), executable: false }])) return undefined;
  if (!own) return `${path} does not check this project. Add this after its checkout:\n${stepsFor(options).trimEnd()}`;
  if (options.generate !== undefined && own.generate !== options.generate)
    return `${path} does not run this generator. Put this in the place of our step:\n${stepsFor(options).trimEnd()}`;
  return options.isVendored && !own.uses.includes(VENDOR_FOLDER)
    ? `To run the vendored copy, change \`uses: ${own.uses}\` in ${path} to \`uses: ./${VENDOR_FOLDER}\`.`
    : undefined;
}

export async function runInit(session: Session): Promise<number> {
  const { call, terminal } = session;
  const setups = setupsFor(session);
  const dir = openFolder(session);
  const repository = dir.repository ?? fail("usage", undefined, "init needs a git repository", "Run `git init` first.");
  const top = dir.topTree(dir.workTree());
  const generate = call.value("generate");
  if (`${dir.prefix} ${generate}`.includes("${{"))
    usageError(
      "a workflow would take `${{` for an expression",
      "Put the command into a script, or rename the folder. ",
    );
  const project = openProject(dir, { ...optionsOf(session, dir), target: "work-tree" });
  const checked = await runChecksOn(project, { advises: true });
  terminal.result(`${describe(checked)}\nA first check gives this:\n`);
  terminal.diagnostics(messagesOf(checked.report));
  terminal.result(`${formatText(checked.report, terminal.paint)}\n`);
  // A workflow for such a folder could never pass.
  if (checked.report.errors.some(({ rule }) => rule === "no-project")) return EXIT.invalid;

  const written: string[] = [];
  const add: Add = (path, changes) => {
    const isThere = top.linkText(path) !== undefined || top.kind(path) === "file" || top.list(path).size > 0;
    const own = isThere ? [] : changes();
    if (!call.has("dry-run")) writeFiles(session, dir, { root: repository.root, changes: own, isRender: () => false });
    terminal.result(`${isThere ? "kept" : call.has("dry-run") ? "would write" : "wrote"} ${visibleLine(path)}\n`);
    if (!isThere) written.push(path);
    return !isThere;
  };
  const isVendored =
    (call.has("vendor") && add(VENDOR_FOLDER, () => vendoredFiles(session.program))) || hasVendoredCopy(top);
  const install = installCommand(top, dir.prefix);
  const options = {
    folder: dir.prefix,
    branch: defaultBranch(repository),
    isVendored,
    script: installedScript(top, dir.prefix),
    generate,
    install,
  };
  const folder = workflowFolder(repository, top);
  const aboutCi = folder === undefined ? aboutGitLab(options) : addWorkflow(top, folder, options, add);

  const { command, isInstalled } = hookCommand(session, repository.root, options);
  const left: string[] = [];
  for (const setup of setups) left.push(...[(await addHook(session, setup, command)) ?? []].flat());
  const unshared = project.files.ignored.among(
    setups.map(({ file }) => file).filter((file) => !checked.drift.comparison.plan.has(file)),
  );
  const unkept = [...ignoredInWorkTree(repository, written).keys()];
  const unloaded = setups.filter(({ file }) =>
    checked.report.findings.some(({ path, standing }) => path === file && standing === "prominent"),
  );
  const script = generate && JSON.stringify(`agloom-drift check --generate ${shellWord(generate)}`);
  const notes = [
    aboutCi,
    !isVendored &&
      (call.has("vendor")
        ? `${VENDOR_FOLDER} holds something else, so nothing is vendored. Move it away, and run again.`
        : "The action is not yet published, so CI can only run the copy that `--vendor` makes."),
    ...unkept.map(
      (path) => `Git ignores ${path}, which CI needs. Stop ignoring it, or add it with \`git add --force\`.`,
    ),
    ...unloaded.map(
      ({ file }) => `The first check found an error in ${dir.inRoot(file)}, so its tool may not run the hook.`,
    ),
    ...setups
      .filter((setup) =>
        turnsHooksOff(
          attempt(ignoreErrors, () => top.read(dir.inRoot(setup.file))),
          setup,
        ),
      )
      .map(({ file, offSwitch }) => `${dir.inRoot(file)} sets ${offSwitch}, so its tool does not run the hook.`),
    setups.length > 0 &&
      dir.prefix !== "" &&
      `A tool that is started at the repository's top does not read the hook in ${dir.prefix}.`,
    setups.length > 0 &&
      !isInstalled &&
      "The hook does nothing until agloom-drift is installed. Install it, or use `--vendor`.",
    ...Array.from(
      unshared,
      (file) => `Git ignores ${file}, so only this clone has the hook. To share it, stop ignoring that file.`,
    ),
    ...setups.map(({ note }) => note),
    script && `To run the same check here, add this to the scripts of package.json:\n"check:agents": ${script}`,
    ...left,
  ];
  terminal.result(notes.map((note) => (note ? `\n${visible(note)}\n` : "")).join(""));
  return left.length > 0 ? EXIT.drift : EXIT.ok;
}
