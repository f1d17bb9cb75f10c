# Shows drift, stale references and lint findings in code scanning.
name: Scan agent files
# Code scanning closes every alert that an upload lacks. These two events search all of history, and a push only its own change.
on:
  schedule:
    - cron: "17 5 * * *"
  workflow_dispatch:

permissions:
  contents: read
  security-events: write
  actions: read # only a private repository needs this

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: true

jobs:
  scan:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
          fetch-depth: 0
      - uses: agloom/transpile-action@v1
        id: drift
        with:
          fail-on: never
      # A run that fails could not look at everything, so it uploads nothing.
      - uses: github/codeql-action/upload-sarif@v4
        with:
          sarif_file: ${{ steps.drift.outputs.sarif }}
          category: agloom-drift
