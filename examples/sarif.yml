# Shows drift, stale references and lint findings in code scanning.
name: Scan agent files
on:
  push:
    branches: [main]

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
      - uses: agloom/transpile-action@v1
        id: drift
        with:
          fail-on: never
      - if: ${{ !cancelled() }}
        uses: github/codeql-action/upload-sarif@v4
        with:
          sarif_file: ${{ steps.drift.outputs.sarif }}
          category: agloom-drift
