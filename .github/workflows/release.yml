# Turns a tag such as v0.2.0 into a draft release with an archive and a Python wheel for each system, the site,
# and a checksum for each.
name: Release

on:
  push:
    tags: ["v[0-9]+.[0-9]+.[0-9]+*"]

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  archive:
    strategy:
      matrix:
        include:
          # A Linux build needs a C library as new as its builder's, so these are made in a container with glibc 2.35.
          - { system: ubuntu-24.04, container: "ubuntu:22.04", target: x86_64-unknown-linux-gnu }
          - { system: ubuntu-24.04-arm, container: "ubuntu:22.04", target: aarch64-unknown-linux-gnu }
          - { system: windows-2025, target: x86_64-pc-windows-msvc }
          - { system: windows-2025, target: aarch64-pc-windows-msvc }
          - { system: macos-15, target: x86_64-apple-darwin }
          - { system: macos-15, target: aarch64-apple-darwin }
    runs-on: ${{ matrix.system }}
    container: ${{ matrix.container }}
    timeout-minutes: 60
    env:
      RUSTUP_TOOLCHAIN: 1.95.0
      TARGET: ${{ matrix.target }}
    steps:
      - name: Give the container a linker and rustup
        if: matrix.container
        run: |
          apt-get update -qq
          apt-get install -y -qq --no-install-recommends ca-certificates curl gcc libc6-dev
          curl --proto '=https' -fsS https://sh.rustup.rs | sh -s -- -y --default-toolchain none
          echo "$HOME/.cargo/bin" >>"$GITHUB_PATH"
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - name: Check that the tag is the version in Cargo.toml
        run: grep -Fx "version = \"${GITHUB_REF_NAME#v}\"" Cargo.toml
      - run: rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile minimal --no-self-update --target "$TARGET"
      - run: bash packaging/archive "$TARGET"
      - uses: actions/upload-artifact@v6
        with:
          name: ${{ matrix.target }}
          path: dist/
          if-no-files-found: error

  wheel:
    strategy:
      matrix:
        include:
          - { system: ubuntu-24.04, target: x86_64-unknown-linux-gnu }
          - { system: ubuntu-24.04-arm, target: aarch64-unknown-linux-gnu }
          - { system: windows-2025, target: x86_64-pc-windows-msvc }
          - { system: windows-11-arm, target: aarch64-pc-windows-msvc }
          - { system: macos-15-intel, target: x86_64-apple-darwin }
          - { system: macos-15, target: aarch64-apple-darwin }
    runs-on: ${{ matrix.system }}
    timeout-minutes: 30
    env:
      RUSTUP_TOOLCHAIN: 1.95.0
      TARGET: ${{ matrix.target }}
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: actions/setup-python@v6
        with:
          python-version: "3.13"
      - name: Check that the tag is the version in python/Cargo.toml
        run: grep -Fx "version = \"${GITHUB_REF_NAME#v}\"" python/Cargo.toml
      - run: rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile minimal --no-self-update
      - name: Put the licences into the package
        run: |
          source packaging/common
          cp LICENSE-* python/dipolab/
          cd python
          third_party_licences "$TARGET" >dipolab/THIRD-PARTY-LICENSES.txt
      # One abi3 wheel serves every Python from 3.10 on. Those for Linux are made in a container with glibc 2.28.
      - uses: PyO3/maturin-action@v1
        with:
          target: ${{ matrix.target }}
          rust-toolchain: ${{ env.RUSTUP_TOOLCHAIN }}
          manylinux: "2_28"
          args: --release --locked --manifest-path python/Cargo.toml --out dist
      - name: Try the wheel
        run: |
          python -m pip install dist/*.whl
          python -I -c "import dipolab; assert dipolab.Simulation(size=8).run(110)['energy'].size == 10"
      - name: Add its checksum
        run: |
          cd dist
          wheel=$(echo *.whl)
          if command -v sha256sum >/dev/null; then sha256sum "$wheel"; else shasum -a 256 "$wheel"; fi >"$RUNNER_TEMP/sum"
          mv "$RUNNER_TEMP/sum" "$wheel.sha256"
      - uses: actions/upload-artifact@v6
        with:
          name: wheel-${{ matrix.target }}
          path: dist/
          if-no-files-found: error

  site:
    runs-on: ubuntu-24.04
    timeout-minutes: 60
    env:
      RUSTUP_TOOLCHAIN: 1.95.0
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - run: rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile minimal --no-self-update --target wasm32-unknown-unknown
      - run: bash packaging/web --archive
      - uses: actions/upload-artifact@v6
        with:
          name: web
          path: |
            dist/dipolab-*-web.zip
            dist/dipolab-*-web.zip.sha256
          if-no-files-found: error

  publish:
    needs: [archive, wheel, site]
    runs-on: ubuntu-24.04
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v7
        with:
          merge-multiple: true
      - run: sha256sum --check ./*.sha256
      - run: gh release create "$GITHUB_REF_NAME" ./dipolab-* --draft --verify-tag --generate-notes
        env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
