import { shellWord } from "../../core/text/wording";
import { VENDOR_FOLDER } from "./vendor";

/** What a project's CI job depends on. */
export interface JobOptions {
  /** The project's folder, from the repository's top. */
  readonly folder: string;
  readonly branch: string;
  readonly isVendored: boolean;
  /** The command among the repository's dependencies, from its top. */
  readonly script: string | undefined;
  readonly generate: string | undefined;
  /** What installs the dependencies, if we can tell. */
  readonly install: string | undefined;
}

function scalar(text: string): string {
  return /^[a-z][\w ./@=-]*(?<! )$/i.test(text) && !/^(?:true|false|null|yes|no|on|off)$/i.test(text)
    ? text
    : JSON.stringify(text);
}

function plainOrQuoted(command: string): string {
  return /: | #|\n/.test(command) ? JSON.stringify(command) : command;
}

/** The steps after the checkout. */
export function stepsFor({ folder, isVendored, generate, install }: JobOptions): string {
  const inputs = [
    ...(folder === "" ? [] : [`          path: ${scalar(folder)}\n`]),
    ...(generate === undefined ? [] : [`          generate: ${scalar(generate)}\n`]),
  ];
  const setup = install === undefined || generate === undefined ? "" : `      - run: ${plainOrQuoted(install)}\n`;
  return `${setup}      - uses: ${isVendored ? `./${VENDOR_FOLDER}` : "agloom/transpile-action@v1"}
${inputs.length === 0 ? "" : `        with:\n${inputs.join("")}`}`;
}

export function workflowFor(options: JobOptions): string {
  return `# Reviews each pull request that leaves CLAUDE.md, AGENTS.md or another agent file stale.
name: Agent files
on:
  pull_request:
  merge_group:
  push:
    branches: [${scalar(options.branch)}]

permissions:
  contents: read
  pull-requests: write

concurrency:
  group: \${{ github.workflow }}-\${{ github.ref }}
  cancel-in-progress: true

jobs:
  agent-files:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
${stepsFor(options)}`;
}

export function gitLabJobFor({ folder, isVendored, script, generate, install }: JobOptions): string {
  // At the top, npx finds only the top's dependencies.
  const installed =
    script === undefined || script.startsWith("node_modules/") ? "npx --no agloom-drift" : `node ${script}`;
  const program = isVendored ? `node ${VENDOR_FOLDER}/cli/index.js` : installed;
  const words = [
    program,
    "check",
    folder && shellWord(folder),
    generate && `--generate ${shellWord(generate)}`,
    "--committed",
  ];
  const line = (rest: string): string => `    - ${plainOrQuoted(`${words.filter(Boolean).join(" ")} ${rest}`)}\n`;
  const setup = !isVendored ? (install ?? "npm ci --ignore-scripts") : generate === undefined ? undefined : install;
  return `agent-files:
  image: node:24
  variables:
    # At the default depth of 20 commits, history is cut off.
    GIT_DEPTH: 0
  rules:
    - if: $CI_PIPELINE_SOURCE == "merge_request_event"
    # GitLab shows what is new against the report of this branch.
    - if: $CI_COMMIT_BRANCH == $CI_DEFAULT_BRANCH
  script:
${setup === undefined ? "" : `    - ${plainOrQuoted(setup)}\n`}    # With merged results, the diff's base would blame the request for what its target did.
    - base=\${CI_MERGE_REQUEST_TARGET_BRANCH_SHA:-$CI_MERGE_REQUEST_DIFF_BASE_SHA}
${line("--fail-on never --format gitlab > agent-files.json")}${line("--references error ${base:+--base $base --fail-on new-drift}")}  artifacts:
    reports:
      codequality: agent-files.json
`;
}
