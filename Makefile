PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test validate lint wheel-check benchmark docs example

demo: .venv/.base
	$(BIN)/windsim run typical_onshore

test: .venv/.test
	$(BIN)/pytest -n auto --dist worksteal -m "not slow"

# The published cases at full length, the manual's commands, and the long forms of the other tests.
validate: .venv/.test
	$(BIN)/pytest -n auto --dist worksteal -m slow

lint: .venv/.lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy --strict
	$(BIN)/lint-imports

wheel-check: .venv/.lint
	$(BIN)/python .ci/check_install.py

benchmark: .venv/.base
	$(BIN)/python benchmarks/run.py

docs: .venv/.test
	$(BIN)/python docs/generate.py

example: .venv/.base
	$(BIN)/windsim run starter --set "duration=10 years" --replications 6 --out reports/example \
		--set policies.lookahead=lookahead --set policies.clairvoyant=clairvoyant
	cp reports/example/report.html reports/example.html

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/.base: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable .
	touch $@

.venv/.test .venv/.lint: .venv/.%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable ".[$*]"
	touch $@ .venv/.base
