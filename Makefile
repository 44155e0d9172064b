PYTHON ?= python3
BIN := .venv/bin

VIEWERS := $(addprefix .venv/viewers/,openseadragon@6.1.1 mirador@4.0.0 universalviewer@4.4.0 tify@0.35.0 pdfjs-dist@6.5.438)

.PHONY: demo test test-hosts test-deep test-pdfa test-lowest test-newest lint fixtures starter-cases font coefficients networks system

demo: .venv/.core
	$(BIN)/georges run fixtures/almanach -o out/demo --pdf --search
	@echo
	@echo "Before:  fixtures/almanach/page-1.jpg"
	@echo "After:   out/demo/iiif/page-1/full/max/0/default.jpg"
	@echo "PDF:     out/demo/document.pdf"
	@echo "Triples: out/demo/report.json"
	@echo "To see every page: $(BIN)/georges serve out/demo"

# The tests start hundreds of processes, and each would otherwise compile the package again.
unexport PYTHONDONTWRITEBYTECODE

# As in our own workers: one thread a process, and freed memory is kept for the next page.
AS_WORKERS := OPENCV_FOR_THREADS_NUM=1 OPENBLAS_NUM_THREADS=1 \
	MALLOC_MMAP_THRESHOLD_=33554432 MALLOC_TRIM_THRESHOLD_=268435456

test: .venv/.dev system $(VIEWERS)
	$(AS_WORKERS) $(BIN)/pytest -q -n 2 --dist worksteal

test-hosts: .venv/.hosts system
	$(AS_WORKERS) $(BIN)/pytest -q -n 2 tests/hosts/test_*.py

# Two PyTorch processes that each take every core slow each other down many times.
test-deep: .venv/.deep system
	$(AS_WORKERS) LOKY_MAX_CPU_COUNT=1 $(BIN)/pytest -q -n 2 tests/deep/test_*.py

test-pdfa: .venv/.dev .venv/verapdf/bin/verapdf system
	$(AS_WORKERS) $(BIN)/pytest -q tests/pdfa/test_*.py

READERS := tests/test_readers.py tests/sources/images tests/sources/ocr/test_reader.py \
	tests/pdf/test_layers.py

test-lowest: .venv/.lowest system
	$(AS_WORKERS) .venv/lowest/bin/pytest -q -p no:cacheprovider $(READERS)

test-newest: .venv/.newest system
	$(AS_WORKERS) .venv/newest/bin/pytest -q -p no:cacheprovider tests/cli/test_installed.py \
		tests/released/test_stored_d1de39f.py tests/released/test_interface_d1de39f.py

lint: .venv/.deep
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

fixtures: .venv/.dev system
	$(BIN)/python fixtures/generate.py
	$(BIN)/python docs/make_pictures.py

starter-cases: .venv/.core system
	$(BIN)/python -m georges_plugin.research.starter georges_plugin/casebase/starter.sqlite

font: .venv/.dev
	$(BIN)/python scripts/make_font.py

coefficients: .venv/.dev
	$(BIN)/python -m georges_plugin.research.bitonal.train $(IMAGES)

# Each takes one core: `make -j2 networks MATERIAL=...`.
networks: network-regions network-marks

network-%: .venv/.deep system
	$(BIN)/python -m georges_plugin.research.training.train $(MATERIAL) $*

system: | $(BIN)/pip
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

.venv/.hosts: .venv/.dev
	$(BIN)/pip install -q -e '.[cluster,ocrd,ocrmypdf]'
	@touch $@

.venv/.deep: .venv/.dev
	$(BIN)/pip install -q -e '.[deep,fitting]' torch==2.13.0
	@touch $@

# Each requirement at exactly its lower bound.
.venv/.lowest: setup.cfg | $(BIN)/pip
	$(PYTHON) -m venv --clear .venv/lowest
	sed -n '/^install_requires/,/^$$/s/>=\([^,]*\).*/==\1/p' setup.cfg > .venv/lowest/bounds.txt
	.venv/lowest/bin/pip install -q -c .venv/lowest/bounds.txt -e . hypothesis playwright pytest
	@touch $@

.venv/.newest: setup.cfg | $(BIN)/pip
	scripts/newest-python $(CURDIR)/.venv/newest
	@touch $@

# The validator of PDF/A, with the Java that it needs.
.venv/verapdf/bin/verapdf: | $(BIN)/pip
	@command -v micromamba >/dev/null || { echo "Install micromamba, which fetches veraPDF."; exit 1; }
	micromamba create -q -y -p $(CURDIR)/.venv/verapdf -c conda-forge verapdf

# Only each viewer's own bundle is needed, not its dependencies.
.venv/viewers/%: | $(BIN)/pip system
	mkdir -p $@.part
	cd $@.part && tar xzf "$$(npm pack --silent $*)" --strip-components 1
	mv $@.part $@
