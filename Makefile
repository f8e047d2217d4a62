# Every target creates .venv and installs what is missing. book/guides/running.md gives the plain commands.
PYTHON ?= python3
VENV := .venv
PY := $(VENV)/bin/python
READY := $(VENV)/.installed
export PATH := $(CURDIR)/$(VENV)/bin:$(PATH)

.PHONY: book test lab figures bench refresh ranges lint test-install clean

book: $(READY)
	$(PY) -m hotr_book build

test: lint
	OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 $(PY) -m pytest -n 2 --dist loadfile --nbval tests notebooks

lint: $(READY)
	$(PY) -m ruff check .
	$(PY) -m ruff format --check .
	$(PY) -m mypy

test-install: $(READY)
	$(PY) -m pytest -m install tests/test_install.py

lab: $(READY)
	$(PY) -m jupyterlab --allow-root --LabApp.default_url=/lab/tree/notebooks

figures: $(READY)
	$(VENV)/bin/hotr sweep examples/paper-figures.yml

bench: $(READY)
	$(PY) -m benchmarks

# make refresh CHAPTER=01 stores new outputs for one chapter; make refresh, for all.
refresh: $(READY)
	$(PY) -m hotr_book refresh $(CHAPTER)

# make ranges CHAPTER=01 runs one chapter at the ends of its parameters' ranges; make ranges, all.
ranges: $(READY)
	$(PY) -m hotr_book ranges $(CHAPTER)

clean:
	rm -rf _build build dist .mypy_cache .pytest_cache .ruff_cache

$(PY):
	@$(PYTHON) -c 'import sys; sys.exit("Python 3.11 or later is needed: make PYTHON=python3.12" if sys.version_info < (3, 11) else 0)'
	$(PYTHON) -m venv $(VENV)

$(READY): pyproject.toml requirements.txt | $(PY)
	$(PY) -m pip install --quiet --disable-pip-version-check -r requirements.txt -e ".[book,dask,mat,mdf,test]"
	touch $@
