PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
SYSTEM_PYTHON ?= /usr/bin/python3
VERSIONS ?= .versions
PYTEST_ARGS ?= -n 2

.PHONY: demo test test-versions lint bench swipl chromium

demo: swipl $(VENV)/.installed
	@$(BIN)/python scripts/demo.py

test: swipl chromium lint
	$(BIN)/pytest -n 2

# PROLOG=/path/to/swipl tests that SWI-Prolog, and fetches none.
test-versions:
	$(SYSTEM_PYTHON) scripts/test_versions.py --swipl '$(PROLOG)' '$(VERSIONS)' $(PYTEST_ARGS)

lint: $(VENV)/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

bench: swipl $(VENV)/.installed-dev
	$(BIN)/python -m benchmarks.large_grammars
	$(BIN)/python -m benchmarks.best_parse
	$(BIN)/python -m benchmarks.listing
	$(BIN)/python -m benchmarks.everyday
	$(BIN)/python -m benchmarks.first_parse
	$(BIN)/python -m benchmarks.features
	$(BIN)/python -m benchmarks.files
	$(BIN)/python -m benchmarks.threads
	$(BIN)/python -m benchmarks.interactive
	$(BIN)/python -m benchmarks.scale
	$(BIN)/python -m benchmarks.atn
	$(BIN)/python -m benchmarks.reader
	$(BIN)/python -m benchmarks.korean
	$(BIN)/python -m benchmarks.joining
	$(BIN)/python -m benchmarks.sentences
	$(BIN)/python -m benchmarks.lattices
	$(BIN)/python -m benchmarks.long_sentences
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable '.[bench]'
	$(BIN)/python -m benchmarks.dependency

swipl:
	@sh scripts/install_swipl.sh

chromium:
	@sh scripts/install_chromium.sh

$(BIN)/python:
	@echo "Making a virtual environment in $(VENV)"
	$(PYTHON) -m venv $(VENV)

$(VENV)/.installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable .
	@touch $@

$(VENV)/.installed-dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable '.[dev]'
	@touch $@ $(VENV)/.installed
