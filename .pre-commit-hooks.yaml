- id: agloom-drift
  name: Agent files are up to date
  description: Fails when the staged CLAUDE.md, AGENTS.md or other generated files do not match their staged sources, and warns of stale references and lint errors.
  entry: agloom-drift check --staged
  # Without this, pre-commit shows only "Passed" for a warning.
  verbose: true
  language: node
  pass_filenames: false
  always_run: true
  stages: [pre-commit]
  minimum_pre_commit_version: 3.2.0
- id: agloom-drift-fix
  name: Regenerate agent files
  description: Regenerates what has drifted, leaves uncommitted hand edits alone, and fails until the result is staged.
  entry: agloom-drift fix --require-staged
  language: node
  pass_filenames: false
  always_run: true
  stages: [pre-commit]
  minimum_pre_commit_version: 3.2.0
