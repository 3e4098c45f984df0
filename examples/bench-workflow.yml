# Fails a pull request that makes your solver slower, poorer or larger. Copy it to .github/workflows/ in your
# solver's repository, and fill in your solver and where teamgroup comes from.
# A solver that is new in the pull request passes. To mend a broken base, add --allow-broken-base.
name: benchmark
on: pull_request
permissions:
  contents: read
env:
  # Written out, since a pull request from a fork does not get the repository's variables.
  TEAMGROUP: git+https://github.com/OWNER/teamgroup
jobs:
  benchmark:
    runs-on: ubuntu-latest
    env:
      SOLVER: streaming_solver.py:solve
    steps:
      # What is checked out is the pull request merged into its base, so HEAD^1 is that base.
      - uses: actions/checkout@v5
        with:
          fetch-depth: 0
          submodules: recursive
      - uses: actions/setup-python@v6
        with:
          python-version: "3.12"
      - run: pip install "$TEAMGROUP"
      - run: >
          teamgroup bench --solver "$SOLVER" --against-revision HEAD^1
          --out teamgroup-out --markdown "$GITHUB_STEP_SUMMARY"
      - if: always()
        uses: actions/upload-artifact@v6
        with:
          name: benchmark
          path: teamgroup-out
