name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  check:
    runs-on: ubuntu-latest
    timeout-minutes: 45
    strategy:
      fail-fast: false
      matrix:
        node: [20, 24]
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: ${{ matrix.node }}
      # The runner is not root, so `npm test` cannot install these. Its image has Chrome.
      - run: sudo apt-get update && sudo apt-get install -y redis-server postgresql
      # With micromamba on PATH, `.ci/run` installs llama.cpp's server.
      - uses: mamba-org/setup-micromamba@v2
      - run: bash .ci/run

  publishing:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 20
      - run: npm run test:runtimes
      - run: npm run test:install
      - run: npm run release:dry
