PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test lint fixtures starter-cases system

demo: .venv/.core
	$(BIN)/georges run fixtures/almanach -o out/demo
	@echo
	@echo "Before:  fixtures/almanach/page-1.jpg"
	@echo "After:   out/demo/iiif/page-1/full/max/0/default.jpg"
	@echo "Triples: out/demo/report.json"
	@echo "To see every page: $(BIN)/georges serve out/demo"

test: .venv/.dev system
	$(BIN)/pytest -q -n 2

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

fixtures: .venv/.core system
	$(BIN)/python fixtures/generate.py
	$(BIN)/python docs/make_before_after.py

starter-cases: .venv/.core system
	$(BIN)/python -m georges_plugin.synthesis.starter georges_plugin/casebase/starter.sqlite

system:
	@scripts/system-packages test

$(BIN)/pip:
	@PYTHON=$(PYTHON) scripts/system-packages python
	$(PYTHON) -m venv .venv

.venv/.core: setup.cfg | $(BIN)/pip
	$(BIN)/pip install -q -e .
	@touch $@

.venv/.dev: setup.cfg | $(BIN)/pip
	$(BIN)/pip install -q -e '.[dev]'
	@touch $@ .venv/.core
