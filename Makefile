# Each target sets up what it needs in .venv. Python 3.11 or later must be there.
PYTHON ?= python3
BIN = .venv/bin
INSTALL = $(BIN)/pip install

.PHONY: demo test lint

demo: .venv/installed
	$(BIN)/linkgraph demo

test: .venv/installed-dev
	$(BIN)/pytest -n 2 --dist loadgroup $(ARGS)

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

$(BIN)/pip:
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml | $(BIN)/pip
	$(INSTALL) --quiet --editable .
	touch $@

.venv/installed-dev: pyproject.toml | $(BIN)/pip
	$(INSTALL) --quiet --editable '.[dev]'
	touch $@ .venv/installed
