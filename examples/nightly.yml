# Keeps one pull request with the regeneration, for protected branches and plugins that follow a branch.
# It needs "Allow GitHub Actions to create and approve pull requests" under Settings > Actions > General.
name: Nightly agent files
on:
  schedule:
    - cron: "17 3 * * *"
  workflow_dispatch:

permissions:
  contents: write
  pull-requests: write

concurrency:
  group: ${{ github.workflow }}
  cancel-in-progress: false

jobs:
  regenerate:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: agloom/transpile-action@v1
        with:
          mode: pull-request
          labels: automated
