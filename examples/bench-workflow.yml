# Fails a pull request that makes your solver slower or poorer. Copy it to .github/workflows/ in your
# solver's repository, and set the variable TEAMGROUP_REPOSITORY to the URL of a clone of teamgroup.
# A solver that is new in the pull request passes. To mend a broken base, add --allow-broken-base.
name: benchmark
on: pull_request
permissions:
  contents: read
jobs:
  benchmark:
    runs-on: ubuntu-latest
    env:
      SOLVER: streaming_solver.py:solve
      BASE: ${{ github.event.pull_request.base.sha }}
    steps:
      - uses: actions/checkout@v5
        with:
          fetch-depth: 0
      - uses: actions/setup-python@v6
        with:
          python-version: "3.12"
      - run: pip install "git+$SOURCE"
        env:
          SOURCE: ${{ vars.TEAMGROUP_REPOSITORY }}
      - run: >
          teamgroup bench --solver "$SOLVER" --against-revision "$BASE"
          --out teamgroup-out --markdown "$GITHUB_STEP_SUMMARY"
      - if: always()
        uses: actions/upload-artifact@v6
        with:
          name: benchmark
          path: teamgroup-out
