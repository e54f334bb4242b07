PYTHON ?= python3
BIN = .venv/bin

.PHONY: run test test-all lint docs site benchmarks

# Pass overrides as: make run ARGS="model=wedge"
run: .venv/run-ready
	$(BIN)/avostudy $(ARGS)

# CI has 20 minutes, so `test` leaves the slow tests and the public files to `test-all`.
test: CHOSEN = -m "not slow and not realdata"

# The test processes fill the cores, so idle threads must not spin.
test test-all: .venv/dev-ready
	$(BIN)/python -m compileall -q studymodels runners reports
	OMP_WAIT_POLICY=passive OPENBLAS_NUM_THREADS=1 $(BIN)/pytest -n auto --dist loadfile $(CHOSEN) $(ARGS)

lint: .venv/dev-ready
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

docs: .venv/run-ready
	$(BIN)/python -m runners._app.reference docs

# Any warning, such as a broken link, fails the build. Open site/index.html.
site: .venv/dev-ready
	OMP_WAIT_POLICY=passive OPENBLAS_NUM_THREADS=1 $(BIN)/sphinx-build --quiet --fail-on-warning --fresh-env \
		--conf-dir docs/_site --doctree-dir docs/_made/.doctrees docs site $(ARGS)

benchmarks: .venv/dev-ready
	$(BIN)/python -m benchmarks $(ARGS)

$(BIN)/uv:
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet uv

.venv/run-ready: pyproject.toml | $(BIN)/uv
	$(BIN)/uv pip install --quiet --compile-bytecode --python $(BIN)/python -e .
	touch $@

.venv/dev-ready: pyproject.toml | $(BIN)/uv
	$(BIN)/uv pip install --quiet --compile-bytecode --python $(BIN)/python -e ".[dev]"
	touch $@ .venv/run-ready
