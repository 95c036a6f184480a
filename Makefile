PYTHON ?= python3
BIN := .venv/bin

.PHONY: run test test-faults lint bench

# Plan the example batch, with no servers.
run: .venv/installed
	@mkdir -p out
	$(BIN)/paintline plan examples/shop.toml examples/batch.csv --out out/plan.html

test: .venv/installed-test
	$(BIN)/pytest -m "not faults" -n 2

# The slow suites: seeded simulations, the model checker, and crashes of real processes and private servers.
test-faults: .venv/installed-test
	$(BIN)/pytest -m faults -n 2 --dist loadfile

lint: .venv/installed-test .venv/installed-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: .venv/installed-test .venv/installed-bench
	$(BIN)/python -m tests.benchmarks

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Paintline needs Python 3.11 or later: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	@touch $@

.venv/installed-%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".[$*]"
	@touch $@
