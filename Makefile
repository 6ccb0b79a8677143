PYTHON ?= python3
BIN := .venv/bin
INSTALLED := .venv/.installed
LAB_SETTINGS := .venv/share/jupyter/lab/settings/overrides.json
PEERS := .venv/peers

.PHONY: book test lint lab bench

# Each of book, test, lab and bench passes ARGS on: make book ARGS="--seed 3 rizi2024"
book: $(INSTALLED)
	$(BIN)/cliquetrace book $(ARGS)

test: $(INSTALLED)
	$(BIN)/python -m pytest $(ARGS)

lint: $(INSTALLED)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/check-jsonschema --builtin-schema vendor.github-workflows .github/workflows/*.yml
	$(BIN)/check-jsonschema --builtin-schema vendor.citation-file-format CITATION.cff

lab: $(LAB_SETTINGS)
	PATH="$(CURDIR)/$(BIN):$$PATH" $(BIN)/jupyter lab book $(ARGS)

bench: $(PEERS)/.installed
	$(PEERS)/bin/python benchmarks/run.py $(ARGS)

$(INSTALLED): requirements.txt
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("Python 3.11 is needed: make PYTHON=python3.11")'
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --disable-pip-version-check --quiet -r requirements.txt -e .
	touch $@

# With this, JupyterLab opens a chapter as a notebook rather than as text.
$(LAB_SETTINGS): $(INSTALLED)
	mkdir -p $(@D)
	echo '{"@jupyterlab/docmanager-extension:plugin": {"defaultViewers": {"python": "Jupytext Notebook"}}}' > $@

# The peers get an environment of their own, so that they cannot move the tested pins.
$(PEERS)/.installed: benchmarks/requirements.txt $(INSTALLED)
	test -x $(PEERS)/bin/pip || $(BIN)/python -m venv $(PEERS)
	$(PEERS)/bin/python -m pip install --disable-pip-version-check --quiet -r $< -e .
	touch $@
