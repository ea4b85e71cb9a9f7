PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check -c constraints.txt

# Tests start hundreds of processes, and each would compile the sources again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo test test-slow test-containers lint evidence reference

demo: .venv/run $(if $(findstring camera,$(ARGS)),.venv/camera)
	$(BIN)/crossbuck demo $(ARGS)

# Most of the slow tests wait on real processes, so more workers than cores still helps.
test: .venv/test
	$(BIN)/pytest -q -n 4 --dist worksteal -m 'not slow' $(ARGS)

# Real processes and browsers, long simulations, and every command in the docs from a built wheel.
test-slow: .venv/test
	$(BIN)/pytest -q -n 3 --dist worksteal -m slow $(ARGS)

# These need DOCKER_HOST. Each test after the first file takes its broker from testcontainers.
test-containers: .venv/test
	@test -n "$$DOCKER_HOST" || { echo "Set DOCKER_HOST: see docs/deploy.md." >&2; exit 2; }
	$(BIN)/pytest -q $(ARGS) tests/deploy/test_containers.py \
		tests/processes/test_run.py::test_bad_messages_are_counted_and_change_nothing \
		tests/monitor/test_page.py::test_nothing_is_shown_as_live_while_the_broker_is_away

lint: .venv/lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# A seeded sample. docs/safety.md has the commands for the whole of it.
evidence: .venv/test
	$(BIN)/crossbuck soak rural --passages 50
	$(BIN)/crossbuck soak double-track --passages 30
	$(BIN)/crossbuck soak half-barrier --passages 60
	$(BIN)/crossbuck soak four-sensor --passages 10
	$(BIN)/crossbuck soak zigbee-chain --passages 10
	$(BIN)/crossbuck soak lora-camera --passages 10
	$(BIN)/crossbuck soak lever-frame --passages 20
	$(BIN)/crossbuck soak train-stop --passages 15
	$(BIN)/python -m evidence.fmea
	$(BIN)/python -m evidence.search
	$(BIN)/python -m evidence.mutate --sample 100

reference: .venv/run
	$(BIN)/python -m tools.reference
	$(BIN)/python -m tools.dashboards

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/run: pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) -e .
	touch $@

.venv/camera .venv/test .venv/lint: pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) -e '.[$(@F)]'
	touch $@ .venv/run
