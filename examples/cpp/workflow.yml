# Checks a compiled solver, and fails a pull request that makes it slower, poorer or larger.
# Copy it to .github/workflows/ in your solver's repository, and fill in where teamgroup comes from.
name: solver
on: pull_request
permissions:
  contents: read
env:
  # Written out, since a pull request from a fork does not get the repository's variables.
  TEAMGROUP: git+https://github.com/OWNER/teamgroup
jobs:
  solver:
    runs-on: ubuntu-latest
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
      - run: make
      - run: >
          teamgroup verify --solver-cmd ./solver --no-decimals --instances 300
          --out teamgroup-out/verify --markdown "$GITHUB_STEP_SUMMARY"
      - run: >
          teamgroup bench --solver-cmd ./solver --against-revision HEAD^1 --build make
          --out teamgroup-out/bench --markdown "$GITHUB_STEP_SUMMARY"
      - if: always()
        uses: actions/upload-artifact@v6
        with:
          name: teamgroup
          path: teamgroup-out
