name: Test, package and release

on:
  push:
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

env:
  RUSTUP_TOOLCHAIN: "1.95"

jobs:
  build:
    name: ${{ matrix.name }}
    runs-on: ${{ matrix.runner }}
    container: ${{ matrix.container }}
    timeout-minutes: 90
    strategy:
      fail-fast: false
      matrix:
        include:
          # In Debian 12, whatever the runner, so that the package runs with every later C library.
          - name: Linux
            runner: ubuntu-latest
            container: rust:1.95-bookworm
            test: bash .ci/run
          - name: Windows
            runner: windows-latest
            test: cargo test --locked --no-fail-fast
          - name: macOS
            runner: macos-latest
            targets: --target x86_64-apple-darwin --target aarch64-apple-darwin
            test: cargo test --locked --no-fail-fast
            package: --universal
    steps:
      - uses: actions/checkout@v5
      - name: Install Rust
        run: >-
          rustup toolchain install ${{ env.RUSTUP_TOOLCHAIN }} --no-self-update --profile minimal
          --component clippy --component rustfmt ${{ matrix.targets }}
      - if: runner.os != 'Linux'
        uses: actions/setup-python@v6
        with:
          python-version: "3.13"
      - name: Test
        run: ${{ matrix.test }}
      # A failed test still leaves an archive to try by hand. It fails the job, and so the release.
      - name: Package
        id: package
        if: ${{ !cancelled() }}
        run: cargo xtask package ${{ matrix.package }}
      - if: ${{ !cancelled() && steps.package.outcome == 'success' }}
        uses: actions/upload-artifact@v6
        with:
          name: ripieno-${{ matrix.name }}
          path: target/archives/*
          if-no-files-found: error
      - name: Try the package
        if: ${{ !cancelled() && steps.package.outcome == 'success' }}
        shell: bash
        run: bash .ci/try-package target/archives/*

  release:
    name: Release
    if: github.event_name == 'push' && startsWith(github.ref, 'refs/tags/v')
    needs: build
    runs-on: ubuntu-latest
    timeout-minutes: 10
    permissions:
      contents: write
    steps:
      - uses: actions/checkout@v5
      - uses: actions/download-artifact@v7
        with:
          path: archives
          merge-multiple: true
      - name: Publish
        run: bash .ci/release "$GITHUB_REF_NAME" archives
        env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
