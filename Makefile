PYTHON ?= python3
VENV ?= .venv
JOBS ?= $(shell getconf _NPROCESSORS_ONLN)
# The versions that the tests were run with. `make demo CONSTRAINTS=` takes the newest instead.
CONSTRAINTS ?= constraints.txt
SHOWN := train_corpus test_corpus system data r r_low r_high rate_mae event_f1
BIN := $(VENV)/bin
INSTALL := echo "Installing into $(VENV). The first time, this downloads several GB." && \
	$(BIN)/pip install --quiet --disable-pip-version-check $(if $(CONSTRAINTS),--constraint $(CONSTRAINTS)) --editable

.PHONY: demo test lint format reference grids mutation lowest

demo: $(VENV)/.installed
	@echo "Training on simulated speech. This takes a few minutes."
	@$(BIN)/breathline run --progress --cores $(JOBS) -- cross_db
	@$(BIN)/breathline show results/tables/cross_db.csv --columns $(SHOWN)

test: lint
	$(BIN)/pytest --numprocesses $(JOBS) --dist loadgroup

lint: $(VENV)/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/snakefmt --check Snakefile rules
	$(BIN)/mypy

format: $(VENV)/.installed-dev
	$(BIN)/ruff check --fix .
	$(BIN)/ruff format .
	$(BIN)/snakefmt Snakefile rules

# docs/config.md and schemas/, from the Options classes.
reference: $(VENV)/.installed
	$(BIN)/python -m breathline.planning.reference

# `make grids PAPERS=yadav` builds one paper's.
grids: $(VENV)/.installed-dev
	$(BIN)/python tests/run_grids.py --jobs $(JOBS) $(PAPERS)

mutation: $(VENV)/.installed-dev
	$(BIN)/mutmut run --max-children $(JOBS)
	$(BIN)/mutmut results

lowest:
	PYTHON=$(PYTHON) .ci/lowest

$(BIN)/pip:
	@$(PYTHON) -m venv $(VENV)

$(VENV)/.installed: pyproject.toml $(CONSTRAINTS) | $(BIN)/pip
	@$(INSTALL) .
	@touch $@

$(VENV)/.installed-dev: pyproject.toml $(CONSTRAINTS) | $(BIN)/pip
	@$(INSTALL) '.[dev]'
	@touch $@ $(VENV)/.installed
