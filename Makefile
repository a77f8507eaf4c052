PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test lint proofs

demo: .venv/product
	$(BIN)/stablematch solve --example three-couples

test: .venv/everything
	$(BIN)/pytest -n auto

lint: .venv/everything
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

proofs: .venv/everything
	$(BIN)/python -m proofs

$(BIN)/pip:
	$(PYTHON) -m venv .venv

.venv/product: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --disable-pip-version-check -e .
	touch $@

.venv/everything: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --disable-pip-version-check -e ".[dev,proofs]"
	touch $@ .venv/product
