# Checks the files that rulesync, ruler or a script makes. The generator is a dev dependency, so its version is pinned.
name: Agent files
on: pull_request

permissions:
  contents: read
  pull-requests: write

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: true

jobs:
  drift:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - run: npm ci --ignore-scripts
      - uses: agloom/transpile-action@v1
        with:
          generate: npx --no rulesync generate
