PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test lint bench bench-search docs docs-output test-install lock clean

demo: .venv/.base
	$(BIN)/thermoq run studies/examples/nitrogen.toml
	@echo
	$(BIN)/thermoq run studies/examples/steam.toml

test: .venv/.dev
	$(BIN)/python -m pytest -q -n 2 --dist loadfile

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	.ci/links
	$(BIN)/mypy -p thermoq
	PYTHONPATH=build/links $(BIN)/lint-imports

bench: .venv/.bench
	$(BIN)/python -m benchmarks
	@echo
	$(BIN)/python -m benchmarks.assumptions
	@echo
	$(BIN)/python -m benchmarks.cluster
	@echo
	$(BIN)/python -m benchmarks.compiling
	@echo
	$(BIN)/python -m benchmarks.processor_limit

bench-search: .venv/.bench
	$(BIN)/python -m benchmarks.search

docs: .venv/.dev
	$(BIN)/python docs/generate.py
	$(BIN)/mkdocs build

docs-output: .venv/.dev
	$(BIN)/python -m docs.renew

test-install: .venv/.dev
	.ci/install-check

lock: .venv/.dev
	$(BIN)/uv pip compile pyproject.toml --all-extras --universal --python-version 3.11 --upgrade \
		--no-header --no-annotate --quiet -o constraints.txt

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/.base: pyproject.toml constraints.txt | $(BIN)/python
	$(BIN)/python -m pip install --quiet -c constraints.txt -e .
	touch $@

.venv/.dev .venv/.bench: .venv/.%: pyproject.toml constraints.txt | $(BIN)/python
	$(BIN)/python -m pip install --quiet -c constraints.txt -e ".[$*]"
	touch $@ .venv/.base

clean:
	rm -rf .venv build dist *.egg-info
