import { setSecret } from "@actions/core";
import { diagnosticsOf } from "../core/diagnostic";
import { driftOf, type FileReport, hasErrors, reportOfProblems } from "../core/report";
import { basicAuthorization, credentialConfig } from "../git/credentials";
import { Host } from "../project/host";
import { realFolder, Site, slashed } from "../project/site";
import { annotate } from "./annotations";
import { checkoutOf, requirePullRequestFiles } from "./checkout";
import { readEvent } from "./event";
import { projectFolders } from "./folders";
import { readInputs, tokens } from "./inputs";
import type { Job } from "./job";
import { fullPatchPointer, linksOf } from "./links";
import { checkProjects, combine, relocated, workTreeNotes } from "./projects";
import { publish } from "./results";

function setUp(): Job {
  const [inputs, event] = [readInputs(), readEvent(process.env)];
  const workspace = realFolder(process.env.GITHUB_WORKSPACE ?? ".") ?? process.cwd();
  // Git and its helpers get a token only as a header for one server.
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !/^INPUT_.*TOKEN$/.test(name)));
  const host = new Host({
    env,
    workspace,
    // In a container job the checkout belongs to another user.
    gitConfig: [["safe.directory", "*"], ...credentialConfig({ server: event.server, token: inputs.token })],
    pluginCredential: { server: event.server, token: inputs.pluginToken },
    progress: () => undefined,
  });
  const sites = projectFolders(workspace, inputs.paths).map((folder) => new Site(host, folder));
  const repositories = [...new Set(sites.map(({ repository }) => repository))];
  const checkout = repositories.map((repository) => checkoutOf(repository, event, slashed(workspace))).find(Boolean);
  requirePullRequestFiles(checkout, event);
  return { inputs, event, host, workspace, sites, checkout };
}

async function run(): Promise<boolean> {
  const job = setUp();
  const projects = await checkProjects(job, job.sites, "against-head");
  const found = combine(projects);
  const notes = projects.flatMap((checked) => workTreeNotes(checked).map((each) => relocated(checked, each)));
  const report = { ...found, diagnostics: [...found.diagnostics, ...notes] };
  const { failOn } = job.inputs;
  const isFailing = ({ drift, inherited }: FileReport): boolean =>
    drift && (failOn === "drift" || (failOn === "new-drift" && !inherited));
  publish(
    report,
    projects,
    { linkTo: linksOf(job), fullPatch: fullPatchPointer(job) },
    { commit: "", "pull-request": "" },
  );
  annotate(report, isFailing, () => false);
  return !hasErrors(report) && !driftOf(report).some(isFailing);
}

async function main(): Promise<void> {
  process.exitCode = 1;
  for (const token of tokens()) [token, basicAuthorization(token)].forEach(setSecret);
  try {
    if (await run()) process.exitCode = 0;
  } catch (thrown) {
    const report = reportOfProblems(diagnosticsOf(thrown));
    annotate(
      report,
      () => true,
      () => false,
    );
    publish(report, [], {}, { commit: "", "pull-request": "" });
  }
}

void main();
