PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test lint generate

demo: .venv/installed
	$(BIN)/descant generate grammars/calc.descant -o generated/calc_parser.py
	cd generated && ../$(BIN)/python -c 'import calc_parser; print(calc_parser.parse("-2 ^ 2"))'

test: lint
	$(BIN)/pytest -q -n auto

lint: .venv/installed
	$(BIN)/ruff check .
	$(BIN)/black --check -q .
	$(BIN)/mypy

generate: .venv/installed
	$(BIN)/descant generate

.venv/installed: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install -q -e '.[test]'
	touch $@
