name: CI
on:
  pull_request:
  push:
    branches: [main]

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: true

jobs:
  checks:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
          fetch-depth: 0 # the scenarios check out past releases
      - name: Run the action on a fixture
        uses: ./
        with:
          path: fixtures/*
          comment: false
      - name: Run the action on our own agent files
        uses: ./
        with:
          lint: error
          comment: false
      - uses: actions/setup-node@v5
        with:
          node-version: 20
      - name: Install micromamba
        if: runner.os == 'Linux'
        uses: mamba-org/setup-micromamba@d7c9bd84e824b79d2af72a2d4196c7f4300d3476 # v3.0.0
        with:
          init-shell: none
      - run: bash .ci/run
        shell: bash
