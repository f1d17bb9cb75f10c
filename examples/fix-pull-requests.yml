# Pushes the repair onto the pull request: it regenerates, keeps hand edits and follows renames.
# A fork gets the report and the patch instead.
name: Regenerate agent files
on: pull_request

permissions:
  contents: write
  pull-requests: write

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: false

jobs:
  regenerate:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: agloom/transpile-action@v1
        id: drift
        with:
          mode: commit
          hand-edits: adopt
          follow-renames: true
      - if: failure() && steps.drift.outputs.drift == 'true'
        uses: actions/upload-artifact@v4
        with:
          name: drift-patch
          path: ${{ steps.drift.outputs.patch }}
