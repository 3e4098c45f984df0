# Copy this to .github/workflows/ in your solver's repository, and set the variable
# TEAMGROUP_REPOSITORY to the URL of a clone of teamgroup.
name: conformance
on: [push, pull_request]
permissions:
  contents: read
jobs:
  conformance:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.12"
      - run: pip install "git+$SOURCE"
        env:
          SOURCE: ${{ vars.TEAMGROUP_REPOSITORY }}
      - run: >
          teamgroup verify --solver-cmd "python command_solver.py" --instances 300
          --out teamgroup-out --markdown "$GITHUB_STEP_SUMMARY"
      - if: failure()
        uses: actions/upload-artifact@v6
        with:
          name: failing-instances
          path: teamgroup-out
