PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test lint generate benchmarks fuzz migrations

demo: .venv/installed
	$(BIN)/descant generate grammars/calc.descant -o generated/calc_parser.py
	PYTHONPATH=generated $(BIN)/python -c 'from calc_parser import parse; print(parse("-2 ^ 3"))'

test: lint
	$(BIN)/pytest -q -n auto --dist worksteal

lint: .venv/installed
	$(BIN)/ruff check .
	$(BIN)/black --check -q .
	$(BIN)/mypy

generate: .venv/installed
	$(BIN)/descant generate

benchmarks: .venv/installed
	$(BIN)/python -m pip install -q -e '.[benchmarks]'
	$(BIN)/python -m benchmarks.run

migrations: .venv/installed
	$(BIN)/python -m tests.migrations.run

fuzz: .venv/installed
	$(BIN)/python -m pip install -q -e '.[fuzz]'
	$(BIN)/python -m tests.fuzz 300

.venv/installed: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install -q -e '.[test]'
	touch $@
