PYTHON ?= python3
VENV := .venv
BIN := $(VENV)/bin
SCENARIO ?= scenarios/examples/paper.yaml

.PHONY: run serve test lint wheels

run: $(VENV)/.installed
	$(BIN)/dueline run $(SCENARIO)

serve: $(VENV)/.installed-board
	$(BIN)/dueline serve $(BOARD)

test: $(VENV)/.installed-dev
	$(BIN)/pytest -q -rs -n auto --maxprocesses 4

lint: $(VENV)/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	npx --yes @biomejs/biome@2.3.8 ci dueline/board/static

# Not part of CI: the answer changes with other projects' releases. Run it before a release.
wheels: | $(BIN)/pip
	$(BIN)/pip install -q uv
	$(BIN)/python tools/check_wheels.py

$(BIN)/pip:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.installed: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install -q -e .
	@touch $@

$(VENV)/.installed-board: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install -q -e ".[board]"
	@touch $@ $(VENV)/.installed

$(VENV)/.installed-dev: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install -q -e ".[dev]"
	@touch $@ $(VENV)/.installed $(VENV)/.installed-board
