import { GitHub } from "./github";
import { config, synced } from "./sandbox";

export const numbered = (count, word = "line") =>
  Array.from({ length: count }, (_, index) => `${word} ${index + 1}\n`).join("");
export const TWENTY_LINES = { ...config("claude, gemini"), "AGLOOM.md": numbered(20) };

/** A project in sync on main, with the branch `topic` checked out. `push` commits and runs the action on its pull request. */
export async function reviewedPullRequest(files = TWENTY_LINES) {
  const project = await synced(files);
  const github = await GitHub.start(project);
  project.git("checkout", "-b", "topic");
  const run = (options) => github.run({ pull: github.openPull("topic"), ...options });
  const push = (options) => (project.commit(), run(options));
  return { project, github, api: github.api, run, push };
}

export const FIVE_LINES = { ...config("claude, gemini"), "AGLOOM.md": "one\ntwo\nthree\nfour\nfive\n" };
export const stale = (project) => project.edit("AGLOOM.md", "two", "2");

/** A pull request from `topic` that holds `change`. `run` starts the action on it in commit mode. */
export async function botPullRequest(change = stale, files = FIVE_LINES, env = {}) {
  const project = await synced(files, env);
  const github = await GitHub.start(project);
  project.git("checkout", "-b", "topic");
  change(project);
  const head = project.commit();
  const pull = github.openPull();
  const run = ({ inputs, ...options } = {}) => github.run({ pull, inputs: { mode: "commit", ...inputs }, ...options });
  const { origin } = github;
  return {
    project,
    github,
    origin,
    head,
    pull,
    run,
    tip: () => origin.git("rev-parse", "topic"),
    changed: () => origin.git("diff", "--name-status", "--no-renames", "topic~", "topic"),
  };
}

export const BRANCH = "agloom/regenerate";

/** A project whose main has drifted. `run` pushes main and starts the scheduled job. */
export async function nightly(inputs = {}) {
  const project = await synced({ ...config(), "AGLOOM.md": "one\ntwo\n" });
  project.edit("AGLOOM.md", "two", "2").commit();
  const github = await GitHub.start(project);
  const run = (more = {}) => {
    project.git("push", "origin", "main");
    return github.run({ event: "schedule", inputs: { mode: "pull-request", ...inputs, ...more } });
  };
  return { project, github, api: github.api, run, tip: () => github.api.tip(BRANCH) };
}

/** The same situation, in which the action runs from `dist/`. */
export const bundled =
  (situation) =>
  async (...args) => {
    const made = await situation(...args);
    made.project.bundled();
    return made;
  };
