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
  # Debian, because its chromium package is where SwiftShader comes from.
  linux:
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
      - run: .ci/run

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
