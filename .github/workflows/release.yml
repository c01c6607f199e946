# This workflow has not run. It needs the repository's Pages source set to "GitHub Actions", and release tags allowed
# in the github-pages environment.
name: Release

on:
  release:
    types: [published]

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  studio:
    runs-on: ubuntu-latest
    permissions:
      contents: read
      pages: write
      id-token: write
    environment:
      name: github-pages
      url: ${{ steps.deploy.outputs.page_url }}
    steps:
      - uses: actions/checkout@v6
      - run: scripts/studio
      - uses: actions/upload-pages-artifact@v5
        with:
          path: web/dist
      - id: deploy
        uses: actions/deploy-pages@v5

  command:
    strategy:
      fail-fast: false
      matrix:
        # The oldest Ubuntu on offer makes a binary that runs on more systems.
        os: [ubuntu-24.04, macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    permissions:
      contents: write
    env:
      GH_TOKEN: ${{ github.token }}
      TAG: ${{ github.event.release.tag_name }}
    steps:
      - uses: actions/checkout@v6
      - run: rustup update --no-self-update stable
      - run: cargo install --locked --path . --root stage
      - run: stage/bin/perlin compare terrain --size 64 --backend cpu
      - run: |
          archive=perlin-$TAG-$RUNNER_OS-$RUNNER_ARCH.tar.gz
          cp README.md LICENSE-* stage/bin
          tar czf "$archive" -C stage/bin .
          gh release upload "$TAG" "$archive"
