PYTHON ?= python3
VENV := .venv
BIN := $(VENV)/bin

.PHONY: example test test-deep lint benchmark

example: $(VENV)/with-package
	$(BIN)/shiftdsl run examples/airport.shift

test: $(VENV)/with-test
	$(BIN)/pytest -n auto --dist worksteal

# To repeat a run, give the SEED that it printed.
SEED := $(shell date +%s)
test-deep: $(VENV)/with-test
	FRESH_SEED=$(SEED) $(BIN)/pytest -n auto --dist worksteal -m drawn --hypothesis-seed $(SEED)

lint: $(VENV)/with-test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

SPECS ?= benchmarks/daily
benchmark: $(VENV)/with-bench
	$(BIN)/python benchmarks/solvers.py $(SPECS) $(CONTENDERS)

# with-package, or with-NAME for an extra. Compiling ahead keeps each command's start short.
$(VENV)/with-%: pyproject.toml
	test -x $(BIN)/pip || $(PYTHON) -m venv $(VENV)
	$(BIN)/pip install --quiet --editable ".$(if $(filter package,$*),,[$*])"
	$(BIN)/python -m compileall -q shiftdsl
	touch $@
