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
            test: cargo test --locked
          - name: macOS
            runner: macos-latest
            targets: --target x86_64-apple-darwin --target aarch64-apple-darwin
            test: cargo test --locked
            package: --universal
    steps:
      - uses: actions/checkout@v5
      - name: Install Rust
        run: >-
          rustup toolchain install ${{ env.RUSTUP_TOOLCHAIN }} --no-self-update --profile minimal
          --component clippy --component rustfmt ${{ matrix.targets }}
      - name: Test
        run: ${{ matrix.test }}
      - name: Package
        run: cargo xtask package ${{ matrix.package }}
      - uses: actions/upload-artifact@v6
        with:
          name: ripieno-${{ matrix.name }}
          path: target/archives/*
          if-no-files-found: error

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
