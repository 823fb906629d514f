name: Release

on:
  push:
    branches: [main]

concurrency: release

jobs:
  release:
    # Releases are off until a maintainer turns them on: see docs/releasing.md.
    if: vars.RELEASES == 'on'
    runs-on: ubuntu-latest
    timeout-minutes: 60
    permissions:
      contents: write
      pull-requests: write
    steps:
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0
      - uses: actions/setup-node@v4
        with:
          node-version: 24
      - run: sudo apt-get update && sudo apt-get install -y redis-server postgresql
      - run: bash .ci/run
      - run: npm run test:runtimes
      - run: npm run test:install
      # With changesets waiting, this opens a pull request of new versions. Once that is merged, it publishes.
      - uses: changesets/action@v1
        with:
          version: npm run release:version
          publish: npm run release:publish
          title: Version the packages
          commit: Version the packages
        env:
          GITHUB_TOKEN: ${{ secrets.GITHUB_TOKEN }}
          NPM_TOKEN: ${{ secrets.NPM_TOKEN }}
