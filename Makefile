# Every target sets up what it needs, in .venv.
PYTHON ?= python3
BIN := .venv/bin

.PHONY: reproduce test test-browser lab html bench coverage refresh

reproduce: .venv/has-test ## recompute the five studies into results/; ARGS="ev1 --seed 7"
	$(BIN)/floodlib reproduce $(ARGS)

test: .venv/has-test ## ruff, mypy, pytest, and nbval on the committed notebooks
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/pytest $(ARGS)

test-browser: .venv/has-test .venv/has-browser ## drive an explorer in JupyterLab; needs Chromium
	$(BIN)/pytest -m browser tests/test_browser.py

lab: .venv/has-test
	$(BIN)/jupyter lab notebooks $(ARGS)

html: .venv/has-test ## static pages for a course site, in html/
	$(BIN)/floodlib notebooks html --html $(ARGS)

bench: .venv/has-bench
	$(BIN)/python benchmarks/fits.py
	$(BIN)/python benchmarks/studies.py $(ARGS)

coverage: .venv/has-test ## how often the confidence intervals hold the truth
	$(BIN)/python benchmarks/intervals.py $(ARGS)

refresh: .venv/has-test ## renew the committed outputs, figures/ and ledger.csv; ARGS="01 05"
	$(BIN)/python -m floodlib.commands.refresh $(ARGS)

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "floodlib needs Python 3.11 or later: make PYTHON=python3.12")'
	$(PYTHON) -m venv .venv

.venv/has-%: pyproject.toml constraints.txt | $(BIN)/pip
	$(BIN)/pip install --quiet --disable-pip-version-check --constraint constraints.txt --editable '.[$*]'
	@touch $@
