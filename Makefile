WORKSPACE ?= demo
PYTHON ?= python3
BIN := $(CURDIR)/.venv/bin
INSTALLED := .venv/installed
TESTABLE := .venv/testable
TYPING := build/typing/codend

.PHONY: help setup workspace warehouse report test test-quick lint format bench docs constraints clean

help: ## List the targets
	@sed -n 's/^\([a-z-]*\):.*## /\1\t/p' Makefile | expand -t 14

setup: $(INSTALLED) ## Install codend into .venv, and the system libraries for PDF

.venv/bin/uv:
	@PYTHON=$(PYTHON) sh scripts/install_system_packages.sh
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --constraint constraints.txt uv

$(INSTALLED): pyproject.toml constraints.txt | .venv/bin/uv
	$(BIN)/uv pip install --quiet --python $(BIN)/python --compile-bytecode --constraint constraints.txt --editable '.[dev]'
	@touch $@

# build/workspace points at the workspace last used: that is where plain `dbt` looks.
workspace: setup
	@if [ "$(WORKSPACE)" = demo ] && [ ! -d demo ]; then $(BIN)/codend init demo --example demo; fi
	@test -d "$(WORKSPACE)" || { echo "$(WORKSPACE) is not a folder. Create it with: .venv/bin/codend init $(WORKSPACE)"; exit 2; }
	@mkdir -p build && ln -sfn "$$(cd "$(WORKSPACE)" && pwd)" build/workspace

warehouse: workspace ## Load, transform and test the data of WORKSPACE (default: the demo)
	$(BIN)/codend -C "$(WORKSPACE)" warehouse

report: workspace ## Build the warehouse, run the assessments and write the PDFs
	$(BIN)/codend -C "$(WORKSPACE)" run

$(TESTABLE): $(INSTALLED)
	@sh scripts/install_test_packages.sh
	$(BIN)/uv pip install --quiet --python $(BIN)/python --constraint constraints.txt --extra spark --requirement pyproject.toml
	@touch $@

test: $(TESTABLE) ## Run every test
	$(BIN)/pytest -n 2 --dist loadfile --durations 10

test-quick: setup ## Run the tests that need no dbt run
	$(BIN)/pytest -m "not slow"

# mypy cannot follow setuptools' package-dir, so the installed layout is rebuilt from links.
lint: setup ## Run ruff, mypy and sqlfluff
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	@rm -rf $(TYPING) && mkdir -p $(TYPING)
	@ln -s $(addprefix "$(CURDIR)"/,$(wildcard codend/*.py) analysis dbt_project examples reports warehouse) $(TYPING)/
	cd build/typing && $(BIN)/mypy --config-file ../../pyproject.toml -p codend
	$(BIN)/mypy --config-file pyproject.toml --cache-dir build/typing/.mypy_cache_bench --ignore-missing-imports --follow-imports skip benchmarks
	cd dbt_project && CODEND_WAREHOUSE=:memory: $(BIN)/sqlfluff lint models tests

format: setup ## Reformat the Python code
	$(BIN)/ruff check --fix-only --quiet .
	$(BIN)/ruff format --quiet .

bench: setup ## Measure speed, as ratios within one run
	$(BIN)/python -m benchmarks

docs: setup ## Regenerate docs/input-tables.md from the table definitions
	$(BIN)/python scripts/input_reference.py > docs/input-tables.md

constraints: | .venv/bin/uv ## Pin the dependencies again after editing pyproject.toml
	$(BIN)/uv pip compile --quiet --universal --python-version 3.11 --all-extras --no-header --no-annotate pyproject.toml -o constraints.txt

clean: ## Remove build files, keeping .venv and the demo's inputs
	rm -rf build demo/build dbt_project/target dbt_project/logs
