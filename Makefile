PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test lint wheel docs benchmarks

demo: .venv/.product
	$(BIN)/tideward demo --out reports/demo --db db/demo.db

test: .venv/.development
	OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 $(BIN)/pytest -n 2 --dist loadfile

lint: .venv/.development
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

wheel: .venv/.development
	$(BIN)/python -m build --wheel

docs: .venv/.development
	$(BIN)/python docs/generate.py

benchmarks: .venv/.development
	for script in benchmarks/[a-z]*.py; do $(BIN)/python $$script || exit; done

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/.product: pyproject.toml constraints.txt | $(BIN)/python
	$(BIN)/python -m pip install --quiet --constraint constraints.txt --editable .
	touch $@

.venv/.development: pyproject.toml constraints.txt | $(BIN)/python
	$(BIN)/python -m pip install --quiet --constraint constraints.txt --editable ".[dev]"
	touch $@ .venv/.product
