name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  test:
    runs-on: ubuntu-latest
    timeout-minutes: 75
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"
      - name: Use the real data, from where they are published
        run: echo "EPITIDE_MIRROR=https://raw.githubusercontent.com" >>"$GITHUB_ENV"
      - run: .ci/run

  wheel:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 30
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"
      - name: Build the wheel and install it
        run: |
          python -m pip wheel --no-deps --wheel-dir dist .
          python -m pip install dist/*.whl
      - name: Use it away from the checkout
        working-directory: ${{ runner.temp }}
        run: |
          epitide init sars .
          epitide rt sars2003.csv --generation-time sars2003_serial_interval.csv --method walk --out sars
          epitide init nowcast own
          epitide fit own
          test -s sars/report.html && test -s own/results/report.html
