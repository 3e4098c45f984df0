name: compare
on: pull_request
permissions:
  contents: read
jobs:
  compare:
    runs-on: ubuntu-latest
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v5
        with:
          fetch-depth: 0
      - uses: actions/setup-python@v6
        with:
          python-version: "3.12"
      # What is checked out is the pull request merged into its base, so HEAD^1 is that base.
      - run: pip install tox && tox -e compare -- HEAD^1 HEAD
