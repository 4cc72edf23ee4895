PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
PINNED := pyproject.toml constraints.txt

.DEFAULT_GOAL := help
.PHONY: help install reproduce quick experiments test test-all lint benchmark clean

help: ## List these targets
	@awk -F ':.*## ' '/^[a-z-]+:.*## / { printf "  %-12s %s\n", $$1, $$2 }' Makefile

install: $(VENV)/installed ## Install pcycle-lab into .venv

reproduce: $(VENV)/installed ## Run the letter's experiments into results/ (ARGS='KEY=VALUE ...' overrides)
	$(BIN)/pcycle-lab reproduce $(ARGS)

quick: $(VENV)/installed ## A small run of the same into out/quick/
	$(BIN)/pcycle-lab reproduce --quick --out out/quick $(ARGS)

experiments: $(VENV)/installed ## Run the experiments beyond the letter into results/
	$(BIN)/pcycle-lab reproduce calibration stand_ins centralized density scaling variants schemes limits availability first_fit blocking $(ARGS)

test: $(VENV)/installed-dev ## Run the tests
	$(BIN)/python -m tests.compile_kernels # Once, and not in every worker.
	$(BIN)/python -m pytest -q -n auto --maxprocesses 4 --dist worksteal $(ARGS)

test-all: ## Also run the long tests, and prove the reference optima with the full ILP
	$(MAKE) test ARGS="-m ''"

lint: $(VENV)/installed-dev ## Run ruff, mypy and the check of the imports' direction
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

benchmark: $(VENV)/installed ## Measure speed and memory into results/benchmark/ (on an idle machine)
	$(BIN)/python experiments/benchmark.py $(ARGS)

clean: ## Remove the environment and caches, but no results
	rm -rf $(VENV) .hypothesis .mypy_cache .pytest_cache .ruff_cache dist

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "pcycle-lab needs Python 3.11 or later. Name one: make PYTHON=python3.11")'
	$(PYTHON) -m venv $(VENV)

$(VENV)/installed: $(PINNED) | $(BIN)/python
	$(BIN)/python -m pip install -q --disable-pip-version-check -c constraints.txt -e .
	@touch $@

$(VENV)/installed-dev: $(PINNED) | $(BIN)/python
	$(BIN)/python -m pip install -q --disable-pip-version-check -c constraints.txt -e ".[dev]"
	@touch $(VENV)/installed $@
