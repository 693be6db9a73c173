PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
FOLDERS := app bounds campaigns core engine formats instances models reports solvers
PIP := $(BIN)/python -m pip install --quiet --disable-pip-version-check --constraint constraints.txt

.PHONY: demo test lint types benchmarks install links clean

demo: $(VENV)/.runtime links
	@mkdir -p demo
	$(BIN)/rcpsp solve cafe -o demo/cafe.html -o demo/cafe.pdf
	@echo; echo "The report is in $(CURDIR)/demo/cafe.html, and on paper in cafe.pdf. To change the plan: $(BIN)/rcpsp open cafe"

test: install
	$(BIN)/python -m pytest -n 2 $(ARGS)

lint: install types
	$(BIN)/python -m ruff check .
	$(BIN)/python -m ruff format --check .

types: install
	$(BIN)/python -m mypy -p rcpsp

benchmarks: $(VENV)/.peers links
	$(BIN)/python benchmarks/rerun.py $(TABLE)

install: $(VENV)/.dev links

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.runtime: pyproject.toml constraints.txt | $(BIN)/python
	$(PIP) "setuptools>=77" --editable . --config-settings editable_mode=strict
	touch $@

$(VENV)/.dev: pyproject.toml constraints.txt | $(BIN)/python
	$(PIP) --editable ".[dev]" --config-settings editable_mode=strict
	touch $@ $(VENV)/.runtime

$(VENV)/.peers: $(VENV)/.dev
	$(PIP) --editable ".[dev,peers]" --config-settings editable_mode=strict
	touch $@

# The editable install is a tree of links, one a file, so it is renewed when files come or go.
links: | $(VENV)/.runtime
	@find $(FOLDERS) -type f -not -path '*/__pycache__/*' | sort > $(VENV)/.files.new
	@test -d build && cmp -s $(VENV)/.files.new $(VENV)/.files || \
		$(PIP) --no-deps --no-build-isolation --editable . --config-settings editable_mode=strict
	@mv $(VENV)/.files.new $(VENV)/.files

clean:
	rm -rf $(VENV) build demo *.egg-info .mypy_cache .pytest_cache .ruff_cache .hypothesis
