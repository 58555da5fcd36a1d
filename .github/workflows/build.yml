name: Build

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  package:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-24.04, windows-latest, macos-latest]
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: python -m pip install --constraint constraints.txt --editable ".[dev]"
      - if: runner.os == 'Linux'
        run: sudo "$(which python)" scripts/system_packages.py --for check
      - if: runner.os == 'Linux'
        run: python -m pytest
      - run: python packaging/make_package.py
      - name: Smoke-test the frozen programs
        run: python -m pytest -m shipped
      - uses: actions/upload-artifact@v4
        with:
          name: psca-planner-${{ matrix.os }}
          path: dist/psca-planner-*
