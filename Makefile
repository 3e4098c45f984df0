# Each target makes its own environment, so Python 3.11 to 3.14 and make are all that is needed.
PYTHON ?= python3

.PHONY: verify test lint docs

verify: .venv/installed
	.venv/bin/teamgroup verify $(ARGS)

test: .venv-dev/installed
	.venv-dev/bin/python -m teamgroup_ref.warm_up
	.venv-dev/bin/pytest -n auto $(ARGS)

lint: .venv-dev/installed
	.venv-dev/bin/ruff check .
	.venv-dev/bin/ruff format --check .
	.venv-dev/bin/mypy
	.venv-dev/bin/lint-imports

docs: .venv-dev/installed
	.venv-dev/bin/sphinx-build --quiet --fresh-env --fail-on-warning --keep-going docs build/docs
	@echo "open build/docs/index.html"

.venv/installed: pyproject.toml
	$(PYTHON) -m venv .venv
	.venv/bin/pip install --quiet --editable .
	touch $@

.venv-dev/installed: pyproject.toml
	$(PYTHON) -m venv .venv-dev
	.venv-dev/bin/pip install --quiet --editable '.[test,lint,bench,docs]'
	touch $@
