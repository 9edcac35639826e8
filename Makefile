# Every target makes what it needs: a virtual environment, its packages, and the build.
PYTHON ?= python3
VENV ?= .venv
BIN := $(abspath $(VENV))/bin
RUN := PYTHONPATH=$(CURDIR) $(BIN)/python
LINK := $(PYTHON) build_objects.py

TRIALS ?= 600
FUZZ_SECONDS ?= 20
C_FILES := $(wildcard csrc/*.h csrc/*/*.[ch] tests/c/*.[ch] examples/*.c)
HARNESS := $(addprefix tests/c/,trial.c definition.c choices.c faults.c) \
	-Wl,--wrap=posix_memalign,--wrap=mmap,--wrap=munmap,--wrap=pthread_create
SANITIZE := -O1 -gline-tables-only -fno-sanitize-recover=all -DSANGI_COMPACT
ADDRESS := CC=clang CFLAGS="$(SANITIZE) -fsanitize=address,undefined,fuzzer-no-link"

.PHONY: build demo lib test test-long lint format sanitize fuzz emulate packages bench clean

$(VENV)/pyvenv.cfg:
	$(PYTHON) -m venv $(VENV)
	$(BIN)/pip install --quiet "pip>=25.1"

$(VENV)/has-%: pyproject.toml | $(VENV)/pyvenv.cfg
	$(BIN)/pip install --quiet --no-compile --group $*
	touch $@

build: $(VENV)/has-build
	$(RUN) setup.py --quiet build_ext --inplace

demo: build
	$(RUN) -m sangi_backend bench

lib:
	$(LINK) build/libsangi.so -shared

test: build $(VENV)/has-test
	$(RUN) -m pytest -n auto --dist worksteal

test-long: build $(VENV)/has-test
	SANGI_TEST_LONG=1 $(RUN) -m pytest tests/test_process.py

lint: build $(VENV)/has-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache
	$(RUN) .ci/floors.py
	$(BIN)/clang-format --dry-run --Werror $(C_FILES)
	$(RUN) .ci/tidy.py $(BIN)/clang-tidy

format: $(VENV)/has-lint
	$(BIN)/ruff format .
	$(BIN)/clang-format -i $(C_FILES)

# These three need clang with its sanitizers, qemu-user and a cross compiler: see .ci/run.
sanitize:
	$(ADDRESS) $(LINK) build/test-address tests/c/driver.c $(HARNESS)
	CC=clang CFLAGS="$(SANITIZE) -fsanitize=thread" $(LINK) build/test-thread tests/c/driver.c $(HARNESS)
	build/test-address list | xargs -P 2 -I{} env SANGI_ISA={} sh -c \
		'build/test-address $(TRIALS) && build/test-thread $(TRIALS) threads'

fuzz:
	$(ADDRESS) $(LINK) build/fuzz tests/c/fuzz.c $(HARNESS) -fsanitize=fuzzer
	mkdir -p build/corpus
	build/fuzz -seed=1 -max_len=128 -len_control=0 -max_total_time=$(FUZZ_SECONDS) -verbosity=0 \
		-print_final_stats=1 -artifact_prefix=build/ build/corpus

emulate:
	$(LINK) build/test-native tests/c/driver.c $(HARNESS)
	CC=aarch64-linux-gnu-gcc $(LINK) build/test-aarch64 tests/c/driver.c $(HARNESS) -static
	build/test-native $(TRIALS)
	EXPECTED_ISA=neon qemu-aarch64 build/test-aarch64 150
	EXPECTED_ISA=avx2 qemu-x86_64 -cpu max,-avx512f build/test-native 100
	EXPECTED_ISA=portable qemu-x86_64 -cpu Nehalem build/test-native 100

packages: $(VENV)/has-package
	PATH=$(BIN):$$PATH bash .ci/packages

bench: build $(VENV)/has-bench
	$(RUN) benchmarks/compare.py
	$(RUN) benchmarks/compare.py --chart docs/speed.png

# Any one of benchmarks/*.py, as in `make bench-targets`.
bench-%: build $(VENV)/has-bench
	$(RUN) benchmarks/$*.py $(ARGUMENTS)

clean:
	rm -rf build dist $(VENV) *.egg-info sangi_backend/include sangi_backend/*.so

.PRECIOUS: $(VENV)/has-%
