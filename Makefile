PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
INSTALL := $(BIN)/python -m pip install --quiet --constraint constraints.txt --editable

# These scripts are exempt from oxlint. Every other one is checked.
UNLINTED := $(patsubst %,assets/%.js,0-session 1-controls clicks fields present share slider table theme \
	transfer writing)
SCRIPTS := $(filter-out $(UNLINTED),$(shell find assets benchmarks fuzzydash tests -name '*.js'))

.PHONY: run test lint bench browser pin pictures

run: $(VENV)/.run
	$(BIN)/fuzzydash serve --open $(ARGS)

test: lint browser
	$(BIN)/pytest --numprocesses 2 --dist worksteal $(ARGS)

lint: $(VENV)/.test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(if $(SCRIPTS),$(BIN)/oxlint --deny-warnings $(SCRIPTS))

bench: $(VENV)/.bench browser
	$(BIN)/python -m benchmarks $(ARGS)

pictures: $(VENV)/.test browser
	$(BIN)/python -m tests.browser.pictures

browser:
	@sh .ci/system-packages.sh

# Needs uv. Run it after changing a dependency in pyproject.toml.
pin:
	uv pip compile --quiet --universal --python-version 3.11 --all-extras --no-header --no-annotate \
		pyproject.toml --output-file constraints.txt

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11))' || \
		{ echo "fuzzydash needs Python 3.11 or later. Name one, as in: make run PYTHON=python3.12"; exit 1; }
	@$(PYTHON) -m venv $(VENV) || \
		{ echo "Python's venv module is missing. On Debian or Ubuntu: sudo apt-get install python3-venv"; exit 1; }

$(VENV)/.run: pyproject.toml constraints.txt | $(BIN)/pip
	$(INSTALL) .
	@touch $@

$(VENV)/.test: pyproject.toml constraints.txt | $(BIN)/pip
	$(INSTALL) ".[test]"
	@touch $@ $(VENV)/.run

$(VENV)/.bench: pyproject.toml constraints.txt | $(BIN)/pip
	$(INSTALL) ".[test,bench]"
	@touch $@
