# The commands need only Python 3.11 or later: they install the rest into .venv.
PYTHON ?= python3
REVIEWS ?= ../shared/data/cochrane-rows
BIN := .venv/bin
READY := .venv/.installed

.PHONY: reports open test quick golden edits schema lint pins yardstick bench

reports: $(READY)
	$(BIN)/hetflow run

open: $(READY)
	$(BIN)/hetflow open

test: $(READY)
	$(BIN)/pytest -n auto --dist worksteal

quick: $(READY)
	$(BIN)/pytest -n auto --dist worksteal -m "not slow"

golden: $(READY)
	PYTHONPATH=tests $(BIN)/python -m golden.golden

# Takes about fifteen minutes.
edits: $(READY)
	PYTHONPATH=tests $(BIN)/python -m edits.sequences 0 2000

schema: $(READY)
	$(BIN)/python -m hetflow.config.results_schema

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# After a change to the dependencies in pyproject.toml. Needs uv.
pins:
	uv pip compile --quiet --universal --python-version 3.11 --no-header --no-annotate --extra dev pyproject.toml -o requirements.txt

# Needs R with metafor and rmarkdown, and pandoc. Takes about fifteen minutes; PARTS="--only typical" runs a part.
bench: $(READY)
	$(BIN)/python benchmarks/speed.py $(REVIEWS) $(PARTS)

yardstick: $(READY)
	$(BIN)/python benchmarks/yardstick.py $(REVIEWS)

$(READY): pyproject.toml requirements.txt
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "hetflow needs Python 3.11 or later. Name one: make PYTHON=python3.12")'
	$(PYTHON) -m venv .venv
	@echo "Installing hetflow's libraries into .venv; the first time, this takes a minute or two."
	$(BIN)/python -m pip install --quiet --disable-pip-version-check -r requirements.txt -e .
	$(BIN)/python -m compileall -q src
	touch $@
