PYTHON ?= python3
BIN := .venv/bin
VENV := .venv/installed

.PHONY: install demo test test-slow test-slurm lint reference paper validate bench bench-scale bench-report

install: $(VENV)

$(VENV): envs/requirements.txt pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "blazhko needs Python 3.11 or later")'
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --disable-pip-version-check -r envs/requirements.txt
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --no-deps -e .
	$(BIN)/python -m compileall -q src
	touch $@

demo: $(VENV)
	$(BIN)/blazhko run
	@$(BIN)/python scripts/print_catalog.py

test: $(VENV)
	$(BIN)/pytest -n auto --maxprocesses 4 -m 'not slurm and not slow'

test-slow: $(VENV)
	$(BIN)/pytest -n auto --maxprocesses 4 -m slow

# The plugin stays out of .venv: where it finds Slurm's clients, every start of Snakemake calls them.
.venv-slurm: envs/requirements-slurm.txt | $(VENV)
	rm -rf $@
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --no-deps --target $@ -r $<

test-slurm: $(VENV) .venv-slurm
	PYTHONPATH=$(CURDIR)/.venv-slurm tests/slurm/with_cluster.sh $(BIN)/pytest -m slurm tests/slurm

lint: $(VENV)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/snakefmt --check Snakefile workflow
	$(BIN)/snakemake --lint

reference: $(VENV)
	$(BIN)/python scripts/write_reference.py

paper: $(VENV)
	$(BIN)/blazhko run paper

validate: $(VENV)
	$(BIN)/python benchmarks/validate.py

# A peer that does not install is reported as missing. seismolab's further dependencies do not build.
.venv-peers: envs/requirements-peers.txt
	$(PYTHON) -m venv $@
	-$@/bin/python -m pip install --quiet --disable-pip-version-check -r $<
	-$@/bin/python -m pip install --quiet --disable-pip-version-check --no-deps seismolab==1.1.4
	touch $@

bench: $(VENV) .venv-peers
	$(BIN)/python benchmarks/speed.py

# For one part alone: make bench-scale OPTIONS="--part overhead --count 60"
bench-scale: $(VENV)
	$(BIN)/python benchmarks/scale.py $(OPTIONS)

bench-report: $(VENV)
	$(BIN)/python benchmarks/report_page.py $(OPTIONS)
