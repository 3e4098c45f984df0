# Fails a pull request that makes your solver slower or poorer. Copy it to .github/workflows/ in your
# solver's repository, and set the variable TEAMGROUP_REPOSITORY to the URL of a clone of teamgroup.
name: benchmark
on: pull_request
permissions:
  contents: read
jobs:
  benchmark:
    runs-on: ubuntu-latest
    env:
      SOLVER: streaming_solver.py:solve
    steps:
      - uses: actions/setup-python@v6
        with:
          python-version: "3.12"
      - run: pip install "git+$SOURCE"
        env:
          SOURCE: ${{ vars.TEAMGROUP_REPOSITORY }}
      - uses: actions/checkout@v5
        with:
          ref: ${{ github.event.pull_request.base.sha }}
      - run: teamgroup bench --solver "$SOLVER" --seeds 3 --out "$RUNNER_TEMP/base"
        continue-on-error: true  # the pull request may be what mends it
      - uses: actions/checkout@v5
      - run: >
          teamgroup bench --solver "$SOLVER" --baseline "$RUNNER_TEMP/base"
          --out teamgroup-out --markdown "$GITHUB_STEP_SUMMARY"
      - if: always()
        uses: actions/upload-artifact@v6
        with:
          name: benchmark
          path: teamgroup-out
