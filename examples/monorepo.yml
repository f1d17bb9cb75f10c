# Many projects in one job, with one report. Drift that the base already had does not block a pull request.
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
      - uses: agloom/transpile-action@v1
        with:
          path: |
            apps/*
            packages/*
          fail-on: new-drift
