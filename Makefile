PYTHON ?= python3
BIN := .venv/bin
STUBS_VERSION := 1.28.*

.PHONY: demo test lint types bench pictures
demo: .venv/installed
	$(BIN)/playpipe demo

test: lint types
	$(BIN)/pytest -q -n auto --dist worksteal

lint: .venv/installed-test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .

# Each port's own driver is left out of the other port's check.
types: .venv/installed-test
	$(BIN)/mypy
	$(call check_firmware,rp2,esp32)
	$(call check_firmware,esp32,rp2)

check_firmware = MYPYPATH=.venv/stubs/$(1) $(BIN)/mypy --config-file firmware/mypy.ini \
	--custom-typeshed-dir .venv/stubs/$(1) --cache-dir .mypy_cache/$(1) --exclude 'drivers/$(2)' firmware

bench: .venv/installed-test
	$(BIN)/python -m tests.benchmarks

pictures: .venv/installed-test
	$(BIN)/python -m tests.pictures

.venv/installed: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

# The two ports' stubs have the same module names, so each gets a folder of its own.
.venv/installed-test: .venv/installed
	$(BIN)/python -m pip install --quiet --editable ".[test]"
	for port in rp2 esp32; do \
		$(BIN)/python -m pip install --quiet --upgrade --target .venv/stubs/$$port \
			"micropython-$$port-stubs==$(STUBS_VERSION)" || exit; \
	done
	touch $@
