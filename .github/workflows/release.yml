# Builds, installs and tries the packages of each system. A tag such as v0.2.0 also gathers them in a draft release.
name: Release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        include:
          - { runner: ubuntu-24.04, target: x86_64-unknown-linux-gnu }
          - { runner: ubuntu-24.04-arm, target: aarch64-unknown-linux-gnu }
          - { runner: macos-15-intel, target: x86_64-apple-darwin }
          - { runner: macos-15, target: aarch64-apple-darwin }
          - { runner: windows-2025, target: x86_64-pc-windows-msvc }
    runs-on: ${{ matrix.runner }}
    env:
      TARGET: ${{ matrix.target }}
      # Windows then needs no Visual C++ runtime beside the binary.
      CARGO_TARGET_X86_64_PC_WINDOWS_MSVC_RUSTFLAGS: -C target-feature=+crt-static
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - name: Hold the tag to the version
        if: github.ref_type == 'tag'
        run: grep -Fx "version = \"${GITHUB_REF_NAME#v}\"" Cargo.toml
      - uses: actions/setup-python@v6
        with:
          python-version: "3.13"
      - name: Build the wheel
        uses: PyO3/maturin-action@v1
        with:
          target: ${{ matrix.target }}
          rust-toolchain: stable
          # On Linux this builds against glibc 2.28, so that the binary runs on older systems too.
          manylinux: 2_28
          args: --release --out wheel
      - name: Install the wheel, and try it
        run: |
          python -m pip install --no-index wheel/*.whl
          packaging/try "$(command -v teiscope)"
      - name: Pack the binary by itself
        run: |
          mkdir dist unpacked
          cp wheel/*.whl dist
          python -m zipfile --extract wheel/*.whl unpacked
          chmod +x unpacked/*.data/scripts/teiscope*
          python -m zipfile --create "dist/teiscope-$TARGET.zip" unpacked/*.data/scripts/teiscope* README.md LICENSE docs
      - name: Build the Debian package, install it, and try it
        if: runner.os == 'Linux'
        run: |
          packaging/deb "$(command -v teiscope)" dist
          sudo apt-get install -y ./dist/*.deb
          packaging/try /usr/bin/teiscope
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.target }}
          path: dist

  release:
    if: github.ref_type == 'tag'
    needs: build
    runs-on: ubuntu-24.04
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v5
        with:
          merge-multiple: true
      - name: Draft the release
        env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
        run: |
          sha256sum teiscope* >SHA256SUMS
          gh release create "$GITHUB_REF_NAME" --draft --verify-tag --generate-notes teiscope* SHA256SUMS
