name: Agent files check
description: Finds stale references, drift and lint errors in CLAUDE.md, AGENTS.md and other agent files, and repairs them.
branding:
  icon: git-pull-request
  color: purple

inputs:
  mode:
    description: "`check` only reports, `commit` pushes the repair to the branch, `pull-request` keeps a pull request with it."
    default: check
  path:
    description: Project folders below the workspace, one per line. A glob skips folders that are no project.
    default: .
  token:
    description: The token for the review, for pushing, and for fetching more history.
    default: ${{ github.token }}
  comment:
    description: Whether to review the pull request.
    default: "true"
  fail-on:
    description: "`drift` fails on drift that is left after the run, `new-drift` spares what the base already had, `never` fails only on errors."
    default: drift
  hand-edits:
    description: "What the bot does with a hand edit: `overwrite` it and say so, `keep` it and fail, or `adopt` it into the source."
    default: overwrite
  lint:
    description: "`off`, `warn` or `error`. Only `error` lets a lint error fail the job. On a pull request, only the files that it changes are linted."
    default: warn
  allow-env:
    description: Environment variables that sources may read, split on commas or white space. Their values count as public.
  commit-message:
    description: The first line of the bot's commit. If it only follows renames, the default is "Follow renames in agent files".
    default: Regenerate agent files
  author:
    description: The commit's author, as `Name <email>`. The default is the Actions bot.
  signoff:
    description: Whether to add a `Signed-off-by` line for the author.
    default: "false"
  title:
    description: The title of the bot's pull request. Its default changes in the same way.
    default: Regenerate agent files
  labels:
    description: Labels for the bot's pull request, split on commas or lines.
  reviewers:
    description: Reviewers for the bot's pull request, split on commas or white space. Write a team as `org/team`.
  branch:
    description: The bot's branch in `pull-request` mode.
    default: agloom/regenerate
  sign-commits:
    description: Whether to commit through the API, so that GitHub signs the commit.
    default: "false"
  plugin-token:
    description: A token for private plugins and molds. It is sent only to the GitHub server.
  references:
    description: "What a stale reference does: `off`, `warn` or `error`. The default is the project's setting, or else `warn`."
  follow-renames:
    description: Whether the bot also rewrites the stale references that have one replacement.
    default: "false"
  generate:
    description: The project's own generator, as a shell command. It runs the repository's code, in a temporary copy.

outputs:
  drift:
    description: "`true` if any drift was found, repaired or not."
  files:
    description: The drifted paths, as a JSON list.
  report:
    description: The report, as JSON. A large one is too long for `env`, so prefer `report-file`.
  report-file:
    description: The path of a file with the whole report, as JSON.
  patch:
    description: The path of a patch that repairs the drift with `git apply`.
  sarif:
    description: The path of the report as SARIF.
  rendered:
    description: The path of a folder that holds every output. With `generate` it also holds the other agent files, since one run does not tell them apart.
  commit:
    description: The SHA of the bot's commit, if there is one.
  pull-request:
    description: The number of the bot's open pull request, if there is one.

runs:
  using: node24
  main: dist/action/index.js
