- id: agloom-drift
  name: Generated agent files are in sync
  description: Fails when the staged CLAUDE.md, AGENTS.md or other generated files do not match their staged sources.
  entry: agloom-drift check --staged
  language: node
  pass_filenames: false
  always_run: true
- id: agloom-drift-fix
  name: Regenerate agent files
  description: Regenerates what has drifted, and leaves uncommitted hand edits alone.
  entry: agloom-drift fix
  language: node
  pass_filenames: false
  always_run: true
