PYTHON ?= python3
COMPOSE ?= docker compose
BIN := .venv/bin
unexport PYTHONDONTWRITEBYTECODE  # the tests and benchmarks start hundreds of Python processes

.PHONY: run test test-page test-faults lint bench soak seeds up down check-image check-new-servers check-kubernetes check-lowest-versions wheels pins

# Plan the example kitchens as if it were Monday morning. It needs no servers.
run: .venv/installed
	@mkdir -p out
	$(BIN)/paintline plan examples/kitchens/shop.toml examples/kitchens/doors.csv --now 2027-03-01T06:00 --out out/plan.html

test: .venv/installed-test
	$(BIN)/pytest -m "not faults and not page" -n 3 --dist worksteal

test-page: .venv/installed-test
	$(BIN)/pytest -m "page and not faults" -n 3 --dist worksteal

# The slow suites: seeded simulations, the model checker, and crashes of real processes and private servers.
test-faults: .venv/installed-test
	$(BIN)/pytest -m faults -n 2 --dist loadfile

lint: .venv/installed-test .venv/installed-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	cd coordinator/web && $(abspath $(BIN))/biome ci --error-on-warnings

bench: .venv/installed-test .venv/installed-bench
	$(BIN)/python -m tests.benchmarks

soak: .venv/installed-test
	$(BIN)/python -m tests.faults.soak

seeds: .venv/installed-test
	$(BIN)/python -m tests.simulator --seeds 100000

# Run docker-compose.yml: the servers, one container per workstation, and the web page.
up:
	@$(COMPOSE) version --short | tr -d v | awk -F. '$$1 * 1000 + $$2 >= 2013 { new = 1 } END { exit !new }' \
		|| { echo "make up needs Docker with Compose 2.13 or later." >&2; exit 1; }
	@sh deploy/make-passwords
	$(COMPOSE) build
	$(COMPOSE) up --detach --wait --remove-orphans
	@page() { token=$$($(COMPOSE) exec -T web printenv $$2) || return 0; \
		echo "$$1: http://$$($(COMPOSE) port web 8000)/?token=$$token"; }; \
		page "The line" PAINTLINE_TOKEN; page "For the floor" PAINTLINE_FLOOR_TOKEN; page "Only to look" PAINTLINE_VIEW_TOKEN
	@if broker=$$($(COMPOSE) port rabbitmq 15672 2>/dev/null); then \
		echo "RabbitMQ: http://$$broker/ (user paintline; the password is in .env)"; fi
	@echo "Add work: $(COMPOSE) exec -T web paintline inject - --wait < examples/batch.csv"

# The line stays in its volume, for the next `make up`.
down:
	$(COMPOSE) down --remove-orphans

# The next four keep what they download in ~/.cache/paintline. TESTS="..." gives pytest other arguments.

# Build the image with buildah and run agents from it. It needs root and debootstrap, but no container engine.
check-image: .venv/installed-test
	$(BIN)/pytest -v -rP tests/deployments/check_image.py $(TESTS)

# The tests that use servers, on conda-forge's Redis, RabbitMQ and Compose. It needs micromamba, mamba or conda.
check-new-servers: .venv/installed-test
	$(BIN)/python -m tests.new_servers $(TESTS)

# Apply the manifests to a Kubernetes control plane on loopback, as the manual says. It too comes from conda-forge.
check-kubernetes: .venv/installed-test
	$(BIN)/pytest -v -rP tests/deployments/check_kubernetes.py $(TESTS)

# The fast suite and the page's, on the lowest version of each dependency that pyproject.toml allows.
check-lowest-versions: .venv/installed-test
	$(BIN)/python -m tests.lowest_versions $(TESTS)

# What the image needs, for building it where there is no network. Run it on Linux, on the same kind of processor.
wheels: | $(BIN)/python
	$(BIN)/python -m pip download --quiet --no-deps --only-binary :all: --python-version 3.11 --dest deploy/wheels \
		--requirement deploy/requirements.txt --requirement deploy/build-requirements.txt

pins:
	sh deploy/make-pins $(PYTHON)

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Paintline needs Python 3.11 or later: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	@touch $@

.venv/installed-%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".[$*]"
	@touch $@
