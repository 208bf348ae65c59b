PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check --constraint constraints.txt
SETUP := pyproject.toml setup.py constraints.txt $(wildcard certify/native/*.[ch])

.PHONY: demo test lean-test lint format docs wheel-test lowest-test benchmark

demo: .venv/base.stamp
	@mkdir -p out
	@echo "== Independent Set reduces to Set Packing: a proof for all instances, checked without a solver"
	@cat examples/reductions/packing.toml
	$(BIN)/certify prove examples/reductions/packing.toml -o out/packing
	$(BIN)/certify check examples/reductions/packing.toml out/packing | tail -n 1
	@echo; echo "== A draft of it is refuted on a smallest instance"
	$(BIN)/certify prove examples/reductions/packing-draft.toml; test $$? = 1
	@echo; echo "== The diamond of 3-colouring forces x and y to agree: its table, and its proof checked without a solver"
	$(BIN)/certify gadget examples/gadgets/coloring.toml -o out/diamond
	$(BIN)/certify check out/diamond | tail -n 1
	@echo; echo "== A tour of a village with one-way streets, and its certificate checked without a solver"
	$(BIN)/certify solve examples/village.csv -o out/village.cert --report out/village.html
	$(BIN)/certify check examples/village.csv out/village.cert
	@echo; echo "== Two statements of the paper: one holds for all sizes, and one is off by one"
	$(BIN)/certify claims mcpp-gadgets lemma-8 -o out/claims
	@echo; echo "== Try next: open report.html in out/packing, out/diamond and out/claims, and out/village.html; then"
	@echo "  . $(BIN)/activate"
	@echo "  certify solve examples/village.csv --start mill --route out/route.csv"
	@echo "  certify synthesize examples/wanted/xor-qubo.toml       # the least gadget for a behaviour"
	@echo "  certify gadget examples/gadgets/coloring-draft.toml    # docs/gadgets.md repairs it"
	@echo "  certify claims                                         # the whole paper, in a few minutes"

# Many tests start a new process, which should not compile the package again.
test: .venv/dev.stamp
	OPENBLAS_NUM_THREADS=1 PYTHONDONTWRITEBYTECODE= $(BIN)/python -m pytest -q -n 2

# This alone needs Lean: `lake` must be on the path.
lean-test: .venv/dev.stamp
	OPENBLAS_NUM_THREADS=1 PYTHONDONTWRITEBYTECODE= $(BIN)/python -m pytest -q -n 2 tests/lean/test_*.py

lint: .venv/dev.stamp
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	PYTHONPATH=encodings $(BIN)/lint-imports --no-cache

format: .venv/dev.stamp
	$(BIN)/ruff check --fix-only --quiet .
	$(BIN)/ruff format .

docs: .venv/base.stamp
	$(BIN)/python -m certify.reports.catalogue_page > docs/problems.md
	$(BIN)/python docs/reduction_graph.py
	$(BIN)/python docs/trusted_files.py

lowest-test:
	bash .ci/lowest $(PYTHON)

wheel-test: .venv/dev.stamp
	bash .ci/installed $(BIN)/python

benchmark: .venv/benchmark.stamp
	$(BIN)/python -m benchmarks.postman $(or $(FOLDER),$(error give FOLDER=a folder of instances)) $(FLAGS)

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/base.stamp: $(SETUP) | $(BIN)/python
	$(INSTALL) --editable .
	@touch $@

.venv/%.stamp: $(SETUP) | $(BIN)/python
	$(INSTALL) --editable '.[$*]'
	@touch $@ .venv/base.stamp
