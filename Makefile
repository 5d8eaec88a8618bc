PYTHON ?= python3
BIN := .venv/bin
READY := .venv/.installed

.PHONY: figures test lint compiled check older plain quick lowest lab bench requirements

figures: $(READY)
	$(BIN)/recruitlib build

test: $(READY)
	$(MAKE) --no-print-directory --jobs 2 lint compiled
	$(BIN)/pytest -n 2 --dist loadgroup -m "not older"

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

compiled: $(READY)
	$(BIN)/python -m compileall -q recruitlib
	$(BIN)/python tests/compile_kernels.py

older: $(READY)
	$(BIN)/pytest -n 2 -m older tests/notebooks/released

check:
	$(if $(wildcard notebooks/$(PAPER).ipynb),,$(error Name a paper, as in: make check PAPER=nival1988))
	@$(MAKE) --quiet $(READY)
	$(BIN)/pytest tests/notebooks/test_stored.py -k $(PAPER)

# The stored outputs again, as a processor without vector or fused instructions computes them.
plain: export NPY_DISABLE_CPU_FEATURES := X86_V3 X86_V4 AVX512_ICL AVX512_SPR
plain: export NUMBA_CPU_NAME := generic
plain: export OPENBLAS_CORETYPE := Nehalem
plain: export GLIBC_TUNABLES := glibc.cpu.hwcaps=-AVX2,-FMA,-FMA4,-AVX512F
plain: $(READY)
	$(BIN)/pytest -n 2 --dist loadgroup tests/notebooks/test_stored.py

# For use while editing: no notebooks, no browser.
quick: $(READY)
	$(BIN)/ruff check .
	$(BIN)/pytest -n 2 -m "not slow" --ignore tests/notebooks

# The same tests with each dependency at the lowest version allowed.
lowest:
	$(PYTHON) -m venv --clear .venv/lowest
	sed -n '/- python/d; s/^  - \(.*\)>=/\1==/p' environment.yml > .venv/lowest/pins.txt
	.venv/lowest/bin/pip install --quiet --requirement .venv/lowest/pins.txt --editable ".[test]"
	.venv/lowest/bin/pytest -n 2 --dist loadgroup

lab: $(READY)
	$(BIN)/jupyter lab --LabApp.default_url=/lab/tree/notebooks

bench: $(READY)
	$(BIN)/pip install --quiet --no-build-isolation --constraint requirements.txt --editable ".[bench]"
	$(BIN)/python tests/benchmarks/run.py

requirements: $(READY)
	$(BIN)/pip install --quiet uv
	$(BIN)/uv pip compile --quiet --universal --python-version 3.11 --no-annotate --no-header \
		--extra dask --extra netcdf --extra test --output-file requirements.txt pyproject.toml

$(READY): requirements.txt pyproject.toml
	$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed: make PYTHON=...")'
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --requirement requirements.txt
	$(BIN)/pip install --quiet --no-deps --no-build-isolation --editable .
	touch $@
