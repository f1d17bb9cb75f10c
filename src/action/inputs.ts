import { type Diagnostic, error, Problem } from "../core/diagnostic";
import { FAIL_ON } from "../core/report";
import { type Level, LEVELS } from "../core/settings";
import { isGitRef } from "../core/text/url";
import { didYouMean } from "../core/text/wording";
import type { Identity } from "../git/commit";
import { splitNames } from "../project/variables";
import type { Runner } from "./runner";

export const USUAL_TITLE = "Regenerate agent files";
const ACTIONS_BOT = "github-actions[bot] <41898282+github-actions[bot]@users.noreply.github.com>";
const RUNNER_TOKENS = /^(?:INPUT_(?:PLUGIN-)?TOKEN|GITHUB_TOKEN|GH_TOKEN|AGLOOM_GIT_TOKEN|ACTIONS_\w*TOKEN)$/i;

/** On other events, a job may hold a write token while it has a stranger's files checked out. */
const MAY_RUN_CODE = ["push", "pull_request", "merge_group", "schedule", "workflow_dispatch"];

export interface Inputs {
  readonly mode: "check" | "commit" | "pull-request";
  readonly paths: readonly string[];
  readonly token: string;
  readonly comment: boolean;
  readonly failOn: (typeof FAIL_ON)[number];
  readonly handEdits: "overwrite" | "keep" | "adopt";
  readonly lint: "warn" | "off" | "error";
  readonly allowEnv: readonly string[];
  readonly commitMessage: string;
  readonly author: Identity;
  readonly signoff: boolean;
  readonly title: string;
  readonly labels: readonly string[];
  readonly reviewers: readonly string[];
  readonly branch: string;
  readonly signCommits: boolean;
  readonly pluginToken: string;
  /** Absent where the settings decide. */
  readonly references: Level | undefined;
  readonly followRenames: boolean;
  readonly generate: string | undefined;
}

export function tokens({ toolkit: { getInput } }: Runner): string[] {
  return [getInput("token"), getInput("plugin-token")].filter(Boolean);
}

function splitOn(separator: RegExp, text: string): string[] {
  return text
    .split(separator)
    .map((part) => part.trim())
    .filter(Boolean);
}

/** An empty input means its default. Every bad one is reported at once. */
export function readInputs(runner: Runner): Inputs {
  const { getInput } = runner.toolkit;
  const errors: Diagnostic[] = [];
  const reject = (name: string, fault: string, remedy: string): void =>
    void errors.push(error("input", undefined, `the input ${name} ${fault}`, remedy));
  const choice = <T extends string>(name: string, ...choices: [T, ...T[]]): T => {
    const value = getInput(name) || choices[0];
    const chosen = choices.find((each) => each === value.toLowerCase());
    if (!chosen) reject(name, `cannot be "${value}"`, `${didYouMean(value, choices)}Use one of ${choices.join(", ")}.`);
    return chosen ?? choices[0];
  };

  const allowEnv = splitNames(getInput("allow-env"));
  for (const name of allowEnv) {
    if (RUNNER_TOKENS.test(name) || tokens(runner).some((token) => runner.env[name]?.includes?.(token))) {
      reject(
        "allow-env",
        `lists ${name}, which holds a token`,
        "Remove it: allowed values appear in logs, reviews and commits.",
      );
    }
  }
  const [, name, email] = /^([^<>\n]+?)\s*<([^<>\s]+)>$/.exec(getInput("author") || ACTIONS_BOT) ?? [];
  if (name === undefined) reject("author", "is not a name and an address", "Write it as `Name <email>`.");
  const branch = getInput("branch") || "agloom/regenerate";
  if (!isGitRef(branch))
    reject("branch", `"${branch}" is no valid branch name`, "Use a name such as agloom/regenerate.");

  const [generate, event = ""] = [getInput("generate") || undefined, runner.env.GITHUB_EVENT_NAME];
  if (generate !== undefined && !MAY_RUN_CODE.includes(event))
    reject(
      "generate",
      `runs the repository's code, so it is not allowed on ${event}`,
      `Use it on ${MAY_RUN_CODE.join(", ")}.`,
    );

  const inputs: Inputs = {
    generate,
    mode: choice("mode", "check", "commit", "pull-request"),
    paths: splitOn(/\n/, getInput("path") || "."),
    token: getInput("token"),
    comment: choice("comment", "true", "false") === "true",
    failOn: choice("fail-on", ...FAIL_ON),
    handEdits: choice("hand-edits", "overwrite", "keep", "adopt"),
    lint: choice("lint", "warn", "off", "error"),
    allowEnv,
    commitMessage: getInput("commit-message") || USUAL_TITLE,
    author: { name: name ?? "", email: email ?? "" },
    signoff: choice("signoff", "false", "true") === "true",
    title: getInput("title") || USUAL_TITLE,
    labels: splitOn(/[,\n]/, getInput("labels")),
    reviewers: splitNames(getInput("reviewers")).map((reviewer) => reviewer.replace(/^@/, "")),
    branch,
    signCommits: choice("sign-commits", "false", "true") === "true",
    pluginToken: getInput("plugin-token"),
    references: getInput("references") ? choice("references", ...LEVELS) : undefined,
    followRenames: choice("follow-renames", "false", "true") === "true",
  };
  if (errors.length > 0) throw new Problem(errors);
  return inputs;
}
