# Tests a published release, and attaches a package for each PostgreSQL version to it.
# A run that is started by hand does the same, but attaches nothing.
name: Release

on:
  release:
    types: [published]
  workflow_dispatch:

permissions:
  contents: read

jobs:
  test:
    runs-on: ubuntu-24.04
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
        with:
          persist-credentials: false
      # The tests of the report start Chromium with its sandbox, which needs user namespaces.
      - run: sudo sysctl -w kernel.apparmor_restrict_unprivileged_userns=0
      - run: make test

  package:
    needs: test
    runs-on: ubuntu-24.04
    timeout-minutes: 30
    permissions:
      contents: write
    strategy:
      fail-fast: false
      matrix:
        postgresql: [14, 15, 16, 17, 18]
    steps:
      - uses: actions/checkout@v4
        with:
          persist-credentials: false
      - run: make docker-deb PG_MAJOR=${{ matrix.postgresql }}
      - name: Attach the package
        if: github.event_name == 'release'
        env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
          TAG: ${{ github.event.release.tag_name }}
        run: gh release upload --clobber "$TAG" target/*.deb
