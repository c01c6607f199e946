name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  # The list comes from the script that runs all of it on one machine.
  list:
    runs-on: ubuntu-latest
    outputs:
      jobs: ${{ steps.list.outputs.jobs }}
    steps:
      - uses: actions/checkout@v6
      - id: list
        run: echo "jobs=$(.ci/run --list | jq --raw-input . | jq --slurp --compact-output .)" >>"$GITHUB_OUTPUT"

  # Debian, because its chromium package is where SwiftShader comes from.
  linux:
    needs: list
    name: ${{ matrix.job }}
    strategy:
      fail-fast: false
      matrix:
        job: ${{ fromJSON(needs.list.outputs.jobs) }}
    runs-on: ubuntu-latest
    # Pinned, because the linters deny warnings and each release of Rust brings new ones.
    container: rust:1.95-bookworm
    steps:
      - uses: actions/checkout@v6
        with:
          fetch-depth: 0 # for the released commit
      # The checkout belongs to the runner's user, and the container runs as root.
      - run: git config --global --add safe.directory "$GITHUB_WORKSPACE"
      # Debian 12's own Node is too old for the studio's build.
      - uses: actions/setup-node@v6
        with:
          node-version: 22
      - run: ${{ matrix.job }}

  # These runners have an adapter of their own: a virtual Metal device, and WARP.
  desktop:
    strategy:
      fail-fast: false
      matrix:
        os: [macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/checkout@v6
      - run: rustup update --no-self-update stable
      - run: scripts/test
