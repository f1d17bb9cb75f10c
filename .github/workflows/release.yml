# Pushing a tag such as v1.2.3 checks that commit, then moves v1 to it.
name: Release
on:
  push:
    tags: ["v1.[0-9]+.[0-9]+"]

permissions:
  contents: read

concurrency:
  group: release
  cancel-in-progress: false

jobs:
  check:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: actions/setup-node@v5
        with:
          node-version: 20
          package-manager-cache: false
      - name: Install micromamba
        uses: mamba-org/setup-micromamba@d7c9bd84e824b79d2af72a2d4196c7f4300d3476 # v3.0.0
        with:
          init-shell: none
      - name: Test, and check that dist/ is built from this source
        run: bash .ci/run
      - name: Check that the tag is the package's version
        run: test "v$(node dist/cli/index.js --version)" = "$GITHUB_REF_NAME"

  move-major-tag:
    needs: check
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - name: Move v1, with a token that only this step has
        env:
          GH_TOKEN: ${{ github.token }}
        run: git -c credential.helper='!gh auth git-credential' push --force origin HEAD:refs/tags/v1
