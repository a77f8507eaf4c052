PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test slow lint proofs mutants bench

demo: .venv/product
	$(BIN)/stablematch solve --example three-couples

test: .venv/everything
	$(BIN)/pytest -n auto -m "not slow"

slow: .venv/everything
	$(BIN)/pytest -n auto -m slow

lint: .venv/everything
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

proofs: .venv/everything
	$(BIN)/python -m proofs

mutants: .venv/everything
	$(BIN)/python -m proofs mutants

bench: .venv/peers
	$(BIN)/python -m tests.benchmarks

$(BIN)/pip:
	$(PYTHON) -m venv .venv

.venv/product: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --disable-pip-version-check -e .
	touch $@

.venv/everything: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --disable-pip-version-check -e ".[dev,exact,proofs]"
	touch $@ .venv/product

.venv/peers: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --disable-pip-version-check -e ".[bench]"
	touch $@ .venv/product
