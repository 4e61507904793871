# Every target sets up the virtual environment that it needs. ARGS= goes to pytest or the script.
PYTHON ?= python3
VENV ?= .venv
PORT ?= 8000
BIN = $(VENV)/bin

.PHONY: help run test test-browser test-services test-wheel lint format bench screenshots pins

help: ## list these targets
	@awk -F ':.*## ' '/^[a-z-]+:.*## / {printf "make %-14s %s\n", $$1, $$2}' Makefile

run: $(VENV)/requirements.txt ## serve the demo on this computer (PORT= optional)
	@exec $(BIN)/python manage.py serve --demo --port $(PORT)

test: $(VENV)/requirements-dev.txt ## run the main suite, which needs no services
	$(BIN)/python -m pytest -n auto $(ARGS)

test-browser: $(VENV)/requirements-dev.txt ## drive the pages in Chromium
	$(BIN)/python -m pytest tests/browser $(ARGS)

test-services: $(VENV)/requirements-dev.txt ## run the main suite on PostgreSQL, then the fault tests
	$(BIN)/python -m tests.services.on_postgres -n auto
	$(BIN)/python -m pytest tests/services $(ARGS)

test-wheel: $(VENV)/requirements-dev.txt ## install from a wheel and a git URL, and run the result
	$(BIN)/python -m pytest tests/installed $(ARGS)

lint: $(VENV)/requirements-dev.txt ## check style, types, imports and migrations
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/python manage.py makemigrations --check --dry-run --settings tests.settings

format: $(VENV)/requirements-dev.txt ## mend what ruff can
	$(BIN)/ruff check --fix-only .
	$(BIN)/ruff format .

bench: $(VENV)/requirements-dev.txt ## measure accuracy and speed
	$(BIN)/python -m benchmarks $(ARGS)

screenshots: $(VENV)/requirements-dev.txt ## take the pictures in the docs again
	$(BIN)/python -m tests.browser.screenshots $(ARGS)

COMPILE = $(BIN)/uv pip compile pyproject.toml --quiet --universal --python-version 3.11 \
	--no-annotate --custom-compile-command "make pins"

pins: $(BIN)/pip ## pin pyproject.toml's dependencies (ARGS=--upgrade for newer ones)
	$(BIN)/python -m pip install --quiet uv
	$(COMPILE) $(ARGS) -o requirements.txt
	$(COMPILE) $(ARGS) --extra dev --constraint requirements.txt -o requirements-dev.txt

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit(\
	"SRT Desk needs Python 3.11 or later. Name one, as in: make run PYTHON=python3.12")'
	$(PYTHON) -m venv $(VENV)

# The copy records what was installed, so changed pins are installed again.
$(VENV)/%.txt: %.txt | $(BIN)/pip
	@echo "Installing $< into $(VENV) ..."
	@$(BIN)/python -m pip install --quiet --disable-pip-version-check -r $<
	@cp $< $@
