# Copy this to .github/workflows/ in your solver's repository, and fill in where teamgroup comes from.
name: conformance
on: [push, pull_request]
permissions:
  contents: read
env:
  # Written out, since a pull request from a fork does not get the repository's variables.
  TEAMGROUP: git+https://github.com/OWNER/teamgroup
jobs:
  conformance:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.12"
      - run: pip install "$TEAMGROUP"
      - run: >
          teamgroup verify --solver-cmd "python command_solver.py" --instances 300
          --out teamgroup-out --markdown "$GITHUB_STEP_SUMMARY"
      - if: failure()
        uses: actions/upload-artifact@v6
        with:
          name: failing-instances
          path: teamgroup-out
