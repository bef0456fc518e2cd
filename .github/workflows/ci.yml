name: CI

on: [push, pull_request]

jobs:
  check:
    runs-on: ubuntu-latest
    container: node:20-bookworm
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
      - run: git config --global --add safe.directory "$PWD"
      # Other codes' files are not in the repository.
      - run: .ci/run --without-external
