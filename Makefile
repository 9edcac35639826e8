# Every target makes what it needs: a virtual environment, its packages, and the build.
PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
RUN := PYTHONPATH="$$PWD" $(BIN)/python
MESON := $(BIN)/python tools/run_meson.py

# Packages are installed uncompiled, so without bytecode every child Python would compile SciPy anew.
unexport PYTHONDONTWRITEBYTECODE

# Or its idle threads spin in each of hundreds of child Pythons.
test versions packages: export OPENBLAS_NUM_THREADS = 1

TRIALS ?= 600
FUZZ_SECONDS ?= 20
EMULATED_TRIALS = $$(($(TRIALS) / 6))
C_FILES := $(wildcard csrc/*.h csrc/*/*.[ch] csrc/*/*/*.[ch] tests/c/*.[ch] tests/c/*/*.h tools/*/*.c benchmarks/*.c examples/*.c)
UNRUNNABLE := $(shell grep -qsw avx512f /proc/cpuinfo || echo -DSANGI_NO_AVX512)
SANITIZE := -gline-tables-only -fno-sanitize-recover=all -DSANGI_COMPACT $(UNRUNNABLE)
ADDRESS := CC=clang CFLAGS="-O1 $(SANITIZE) -DSANGI_NOTE_PREFETCHES -fsanitize=address,undefined,fuzzer-no-link"

.PHONY: build demo lib test test-long lint format sanitize fuzz emulate platforms packages versions bench clean

$(VENV)/pyvenv.cfg:
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet "pip>=25.1"

$(VENV)/has-%: pyproject.toml | $(VENV)/pyvenv.cfg
	$(BIN)/python -m pip install --quiet --no-compile --group $*
	touch $@

build: $(VENV)/has-meson $(VENV)/has-build $(addprefix sangi_backend/include/,sangi.h sangi_signal.h)
	$(MESON) build/native _native=sangi_backend/_native.abi3.so

sangi_backend/include/%.h: csrc/%.h
	mkdir -p $(@D)
	cp $< $@

demo: build
	$(RUN) -m sangi_backend bench

lib: $(VENV)/has-meson
	$(MESON) build/native sangi=build/libsangi.so.0
	ln -sf libsangi.so.0 build/libsangi.so
	sed 's|^Cflags:.*|Cflags: -I$${srcdir}/csrc|' build/native/meson-uninstalled/sangi-uninstalled.pc >build/sangi.pc

test: build $(VENV)/has-test
	$(RUN) -m pytest -n auto --dist worksteal

test-long: build $(VENV)/has-test
	SANGI_TEST_LONG=1 $(RUN) -m pytest tests/test_process.py tests/package/test_cache.py

lint: build $(VENV)/has-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/mypy sangi_backend/_fourier.py sangi_backend/_trigonometric.py # which their stubs hide
	$(BIN)/mypy tests/distribution/typed_program.py
	$(BIN)/lint-imports --no-cache
	$(RUN) .ci/layers.py
	$(BIN)/clang-format --dry-run --Werror $(C_FILES)
	$(RUN) .ci/tidy.py $(BIN)/clang-tidy

format: $(VENV)/has-lint
	$(BIN)/ruff format .
	$(BIN)/clang-format -i $(C_FILES)

# These three need clang with its sanitizers, qemu-user and a cross compiler: see .ci/run.
sanitize: $(VENV)/has-meson
	$(ADDRESS) $(MESON) build/address driver=build/test-address
	CC=clang CFLAGS="-O0 $(SANITIZE) -fsanitize=thread" $(MESON) build/thread driver=build/test-thread
	build/test-address list | xargs -P 2 -I{} env SANGI_ISA={} sh -c \
		'build/test-address $(TRIALS) && build/test-thread $(TRIALS) threads'

fuzz: $(VENV)/has-meson
	$(ADDRESS) $(MESON) build/address fuzz=build/fuzz
	mkdir -p build/corpus
	build/fuzz -seed=1 -max_len=128 -len_control=0 -max_total_time=$(FUZZ_SECONDS) -verbosity=0 \
		-print_final_stats=1 -artifact_prefix=build/ build/corpus

emulate: $(VENV)/has-meson
	$(MESON) build/native driver=build/test-native
	CC=aarch64-linux-gnu-gcc CFLAGS="-O1 -DSANGI_COMPACT" LDFLAGS=-static \
		$(MESON) build/aarch64 driver=build/test-aarch64
	build/test-native $(TRIALS)
	EXPECTED_ISA=neon qemu-aarch64 build/test-aarch64 $(EMULATED_TRIALS)
	$(if $(UNRUNNABLE),,EXPECTED_ISA=avx2 qemu-x86_64 -cpu max,-avx512f build/test-native $(EMULATED_TRIALS))
	EXPECTED_ISA=sse2 qemu-x86_64 -cpu Nehalem build/test-native $(EMULATED_TRIALS)

platforms: $(addprefix platform-,workflow windows windows-python mingw macos musl arm avx512 free-threaded frozen)

platform-windows platform-mingw: platform-%: $(VENV)/has-meson
	TRIALS=$(TRIALS) VENV=$(VENV) bash .ci/platforms $*

platform-%: $(VENV)/has-meson $(VENV)/has-build $(VENV)/has-package $(VENV)/has-platforms
	TRIALS=$(TRIALS) VENV=$(VENV) bash .ci/platforms $*

packages: $(VENV)/has-meson $(VENV)/has-package
	PATH="$$(cd $(BIN) && pwd):$$PATH" bash .ci/packages

versions: build
	PYTHON=$(PYTHON) bash .ci/versions

bench: build $(VENV)/has-bench
	$(RUN) benchmarks/compare.py
	$(RUN) benchmarks/compare.py --cases benchmarks/large_cases.txt --skip pyfftw
	$(RUN) benchmarks/kernels.py
	$(RUN) benchmarks/layouts.py
	$(RUN) benchmarks/compare.py --chart docs/speed.png

# Any one of benchmarks/*.py, as in `make bench-targets`.
bench-%: build $(VENV)/has-bench
	$(RUN) benchmarks/$*.py $(ARGUMENTS)

clean:
	rm -rf build dist $(VENV) sangi_backend/include sangi_backend/*.so

.PRECIOUS: $(VENV)/has-%
