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

  bindings:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-24.04, ubuntu-24.04-arm, macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    permissions:
      contents: write
    env:
      GH_TOKEN: ${{ github.token }}
      TAG: ${{ github.event.release.tag_name }}
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        with:
          python-version: "3.12"
      - run: rustup update --no-self-update stable
      - run: cargo build --locked --release --manifest-path bindings/c/Cargo.toml --target-dir stage
      - uses: PyO3/maturin-action@v1
        with:
          args: --locked --release --manifest-path bindings/python/Cargo.toml --out wheels
          manylinux: "2_28"
      - run: pip install wheels/*.whl && python -c 'import wgpu_perlin; assert wgpu_perlin.compare("terrain", size=64, backend="cpu")'
      - run: |
          archive=libperlin-$TAG-$RUNNER_OS-$RUNNER_ARCH.tar.gz
          mkdir library
          cp LICENSE-* bindings/c/include/perlin.h bindings/c/csharp/Perlin.cs library
          find stage/release -maxdepth 1 \( -name '*.so' -o -name '*.dylib' -o -name '*.dll' -o -name '*.dll.lib' \) -exec cp {} library \;
          tar czf "$archive" -C library .
          gh release upload "$TAG" "$archive" wheels/*.whl
