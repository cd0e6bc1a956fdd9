PYTHON ?= python3
VENV := .venv
BIN := $(VENV)/bin
SCENARIO ?= scenarios/examples/paper.yaml

.PHONY: run test lint

run: $(VENV)/.installed $(VENV)/.kernels
	$(BIN)/dueline run $(SCENARIO)

test: $(VENV)/.installed-dev $(VENV)/.kernels
	$(BIN)/pytest -q -rs

lint: $(VENV)/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

$(BIN)/pip:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.installed: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install -q -e .
	@touch $@

$(VENV)/.installed-dev: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install -q -e ".[dev]"
	@touch $@ $(VENV)/.installed

# Numba's cache does not notice when a kernel's subroutine in another file changes.
$(VENV)/.kernels: $(shell find scheduler sim -name '*.py') | $(BIN)/pip
	@find scheduler sim -name '*.nb[ci]' -delete
	@touch $@
