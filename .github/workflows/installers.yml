# Builds the installers, and tests the app inside each in real Electron. It has never run: see docs/install.md.
name: Installers

on:
  push:
    tags: ['v*']
  workflow_dispatch:

permissions:
  contents: read

jobs:
  build:
    name: ${{ matrix.name }}
    runs-on: ${{ matrix.runner }}
    timeout-minutes: 45
    strategy:
      fail-fast: false
      matrix:
        include:
          - name: linux-x64
            runner: ubuntu-24.04
            app: release/linux-unpacked/tarn-workbench
            display: xvfb-run --auto-servernum
          - name: mac-arm64
            runner: macos-15
            app: release/mac-arm64/Tarn.app/Contents/MacOS/Tarn
          - name: mac-x64
            runner: macos-15-intel
            app: release/mac/Tarn.app/Contents/MacOS/Tarn
          - name: win-x64
            runner: windows-2025
            app: release/win-unpacked/Tarn.exe
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-node@v5
        with:
          node-version: 22 # The least that Electron's tools ask for.
          cache: npm
      - run: npm ci --no-audit --no-fund
      - run: npm run package

      - name: Let Chromium's sandbox make its namespaces
        if: runner.os == 'Linux'
        run: sudo sysctl -w kernel.apparmor_restrict_unprivileged_userns=0
      - name: Test the packaged app
        run: ${{ matrix.display }} npx playwright test electron.spec.ts --workers=1
        env:
          TARN_APP: ${{ matrix.app }}

      - uses: actions/upload-artifact@v5
        with:
          name: ${{ matrix.name }}
          path: release/Tarn-*
          if-no-files-found: error
      - uses: actions/upload-artifact@v5
        if: failure()
        with:
          name: ${{ matrix.name }}-test-results
          path: test-results

  npm:
    name: npm on ${{ matrix.runner }}
    runs-on: ${{ matrix.runner }}
    timeout-minutes: 45
    strategy:
      fail-fast: false
      matrix:
        runner: [ubuntu-24.04, macos-15, windows-2025]
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-node@v5
        with:
          node-version: 20
          cache: npm
      - run: npm ci --no-audit --no-fund
      - run: npm run test:install
