name: nightly
on:
  schedule:
    - cron: "17 3 * * *"
  workflow_dispatch:
permissions:
  contents: read
jobs:
  campaign:
    runs-on: ubuntu-latest
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.12"
      - run: make verify ARGS="--engine --instances 20000 --seed $GITHUB_RUN_ID --out teamgroup-out --markdown $GITHUB_STEP_SUMMARY"
      - run: make test
        env:
          HYPOTHESIS_PROFILE: thorough
      - if: always()
        uses: actions/upload-artifact@v6
        with:
          name: campaign
          path: teamgroup-out
  slow:
    runs-on: ubuntu-latest
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.12"
      - run: pip install tox && tox -e slow
  lowest:
    runs-on: ubuntu-latest
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - run: pip install tox && tox -e lowest
