# make               builds $(BUILD)/paisim, and installs nothing
# make demo          installs what is missing, builds, and draws the speedup of three programs
# make test          installs what is missing, and runs the unit and end-to-end tests
# make lint          warnings as errors, the linters, and the tests under ASan and UBSan
# make sanitize      only the tests under ASan and UBSan; PYTEST_FLAGS="-m ''" adds the long ones
# make fuzz          fuzzes each reader and the compiler for FUZZ_SECONDS; FUZZ=trace picks one
# make fuzz-short    the same for a fixed number of inputs, from a fixed seed
# make stress        runs the concurrency tests ROUNDS (1000) times on native, and racy programs
# make reproduce     runs the papers' experiments, and writes one report
# make bench         times paisim beside Guile, Chez Scheme and Racket, and against itself
# make format        rewrites the C files in the project's layout
# make docs          regenerates the machine schema and the tables in docs/machines.md
# make samples       records the traces in traces/samples again
# make unit-NAME     builds and runs tests/unit/NAME_test.c
# make sim/arena.o   compiles one file, with warnings as errors if STRICT=1
# make install       copies paisim and its files to $(DESTDIR)$(PREFIX); uninstall undoes it
# make deb           builds a Debian package in $(BUILD)
# make dist          builds a source tarball in $(BUILD)
#
# While part of the tree is broken, leave it out: make unit-arena WITHOUT='interp/% plots/%'

BUILD ?= build
PREFIX ?= /usr/local
WITHOUT ?=

# Debian's Python packages are installed for Debian's Python, which need not be first on the PATH.
PYTHON ?= $(firstword $(wildcard /usr/bin/python3) python3)
export CC PYTHON

JOBS ?= $(shell nproc 2>/dev/null || echo 1)
MAKEFLAGS += --no-builtin-rules --no-print-directory
ifeq ($(MAKELEVEL),0)
MAKEFLAGS += --jobs=$(JOBS)
endif

# These goals remove the build or start a make of their own, so two at once would collide.
ifneq ($(filter clean demo reproduce bench test sanitize lint fuzz fuzz-short,$(MAKECMDGOALS)),)
.NOTPARALLEL:
endif

# ---- Flags ----

# The VM's instructions end in tail calls, and fused multiply-add would change results.
LANGUAGE := -std=c11 -D_GNU_SOURCE -I. -pthread
CODE := -O2 -g -foptimize-sibling-calls -ffp-contract=off
WARNINGS := -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wstrict-prototypes \
	-Wmissing-prototypes $(if $(STRICT),-Werror)
SANITIZERS := -fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer
LIBRARIES := -ledit -ljansson -lgmp -lunistring -lrt -lm

COMPILE = $(CC) $(LANGUAGE) $(CODE) $(WARNINGS) $(CPPFLAGS) $(CFLAGS)
# Symbols are bound once at the start, or every forked CE would bind them again.
LINK = $(CC) -pthread -Wl,-z,now $(CFLAGS) $(LDFLAGS)

# ---- Files ----

# $(call files,FOLDERS,PATTERNS) searches at any depth.
files = $(sort $(foreach entry,$(wildcard $(addsuffix /*,$1)), \
	$(filter $2,$(entry)) $(call files,$(entry),$2)))
sources = $(filter-out $(WITHOUT),$(call files,$1,%.c))
objects = $(patsubst %.c,$(BUILD)/objects/%.o,$(call sources,$1))

LAYERS := support sim traces interp plots experiments
LIBRARY_OBJECTS := $(call objects,$(LAYERS)) $(BUILD)/embedded_files.o
CLI_OBJECTS := $(call objects,cli)
TEST_SUPPORT_OBJECTS := $(call objects,tests/unit/support)
UNITS := $(patsubst tests/unit/%_test.c,%,$(filter %_test.c,$(call sources,tests/unit)))
MACHINES := $(filter-out %.schema.json,$(wildcard machine-configs/*.json))
EMBEDDED := $(sort $(MACHINES) $(call files,plots,%.gp %.html %.css) \
	$(call files,interp/lib,%.scm))

C_SOURCES := $(call sources,$(LAYERS) cli tests)
C_FILES := $(C_SOURCES) $(call files,$(LAYERS) cli tests,%.h)
PYTHON_FILES := $(call files,scripts tests experiments,%.py)
SHELL_FILES := $(wildcard packaging/*sh) $(call files,scripts tests experiments,%.sh) .ci/run

# ---- Building ----

.PHONY: all clean FORCE
.DELETE_ON_ERROR:
.SECONDARY:

all: $(BUILD)/paisim

# Rewrites the target only when the text changes, so that other flags or files cause a rebuild.
remember = @mkdir -p $(@D); text='$(subst ','\'',$1)'; \
	[ "$$text" = "$$(cat $@ 2>/dev/null)" ] || printf '%s\n' "$$text" > $@

$(BUILD)/flags.list: FORCE
	$(call remember,$(COMPILE) $(LINK) $(LDLIBS))

$(BUILD)/objects.list: FORCE
	$(call remember,$(LIBRARY_OBJECTS) $(CLI_OBJECTS))

$(BUILD)/embedded.list: FORCE
	$(call remember,$(EMBEDDED))

$(BUILD)/packages.checked: $(BUILD)/flags.list
	@scripts/setup.sh --check build
	@touch $@

$(BUILD)/objects/%.o: %.c $(BUILD)/flags.list | $(BUILD)/packages.checked
	@mkdir -p $(@D)
	@echo "compile $<"
	@$(COMPILE) -MMD -MP -c $< -o $@

$(BUILD)/embedded_files.c: scripts/embed.sh $(EMBEDDED) $(BUILD)/embedded.list
	@scripts/embed.sh $(EMBEDDED) > $@

$(BUILD)/embedded_files.o: $(BUILD)/embedded_files.c support/embedded.h $(BUILD)/packages.checked
	@$(COMPILE) -c $< -o $@

$(BUILD)/libpaisim.a: $(LIBRARY_OBJECTS) $(BUILD)/objects.list
	@rm -f $@
	@$(AR) qcs $@ $(LIBRARY_OBJECTS)

$(BUILD)/paisim: $(CLI_OBJECTS) $(BUILD)/libpaisim.a
	@echo "link $@"
	@$(LINK) $^ $(LIBRARIES) $(LDLIBS) -o $@

$(C_SOURCES:.c=.o): %.o: $(BUILD)/objects/%.o
	@:

clean:
	rm -rf $(BUILD)

-include $(call files,$(BUILD)/objects $(BUILD)/tidy,%.d)

# ---- Installing and packages ----

.PHONY: install uninstall deb dist

# The scripts read these from the environment, where no character needs quoting.
export PREFIX DESTDIR

VERSION = $(shell sed -n 's/^.define PAISIM_VERSION "\(.*\)"/\1/p' cli/main.c)
DISTRIBUTED := $(LAYERS) cli docs machine-configs packaging scripts tests LICENSE Makefile \
	README.md setup.cfg .ci .clang-format .clang-tidy .gitignore

$(BUILD)/paisim.1: $(BUILD)/paisim packaging/manual.sh packaging/manual.awk
	@packaging/manual.sh $< > $@

install: $(BUILD)/paisim.1

install uninstall:
	@packaging/install.sh $@ $(BUILD)

deb: $(BUILD)/paisim.1
	@scripts/setup.sh --check deb
	@packaging/deb.sh $(BUILD) $(VERSION)

dist:
	@mkdir -p $(BUILD)
	@tar --create --gzip --file=$(BUILD)/paisim-$(VERSION).tar.gz --sort=name \
		--owner=0 --group=0 --numeric-owner --mode=u+w,go=u,go-w --exclude=__pycache__ \
		--transform='s,^,paisim-$(VERSION)/,S' $(DISTRIBUTED)
	@echo "wrote $(BUILD)/paisim-$(VERSION).tar.gz"

# ---- Demonstration and benchmark ----

.PHONY: demo reproduce bench

DEMO_PROGRAMS := $(patsubst %,experiments/programs/%.scm,fib tarai sort)

demo:
	@scripts/setup.sh build charts
	@$(MAKE) all
	$(BUILD)/paisim sweep $(DEMO_PROGRAMS) --ces 1-8 -o $(BUILD)/demo
	$(BUILD)/paisim run $(firstword $(DEMO_PROGRAMS)) --ces 8 --trace $(BUILD)/demo/fib.jsonl
	@echo
	@echo "The speedup chart:                   $(BUILD)/demo/speedup.svg"
	@echo "The trace of fib on 8 OS processes:  $(BUILD)/demo/fib.jsonl"

reproduce:
	@scripts/setup.sh build charts
	@$(MAKE) all
	$(BUILD)/paisim sweep experiments/papers/all.json -o $(BUILD)/reproduce

bench:
	@scripts/setup.sh build bench
	@$(MAKE) all
	$(PYTHON) tests/bench/compare.py $(BUILD)/paisim

# ---- Generated files ----

.PHONY: docs samples

samples: $(BUILD)/paisim
	scripts/record_samples.sh $<

docs: $(BUILD)/paisim
	$(PYTHON) scripts/update_docs.py $<

# ---- Tests ----

.PHONY: test units e2e sanitize stress

test:
	@scripts/setup.sh build charts test
	@$(MAKE) --output-sync=target all units
	@$(MAKE) e2e

$(BUILD)/tests/libsupport.a: $(TEST_SUPPORT_OBJECTS) $(BUILD)/objects.list
	@mkdir -p $(@D)
	@rm -f $@
	@$(AR) qcs $@ $(TEST_SUPPORT_OBJECTS)

$(BUILD)/tests/%_test: $(BUILD)/objects/tests/unit/%_test.o $(BUILD)/tests/libsupport.a \
		$(BUILD)/libpaisim.a
	@$(LINK) $^ -lcmocka $(LIBRARIES) $(LDLIBS) -o $@

units: $(UNITS:%=unit-%)

unit-%: $(BUILD)/tests/%_test FORCE
	$<

# The trace engine of Chrome DevTools, which reads the exports. Its package.json pins every package.
$(BUILD)/consumer/installed: tests/consumer/package.json
	@mkdir -p $(@D)
	@cp $< $(@D)
	cd $(@D) && npm install --ignore-scripts --no-audit --no-fund --no-package-lock
	@touch $@

e2e: $(BUILD)/paisim
	PAISIM=$< $(PYTHON) -m pytest --numprocesses=$(JOBS) $(PYTEST_FLAGS) tests/e2e

# Most tests are brief, and a run starts a quarter sooner with the sanitizers linked in.
# The flags for that are gcc's; the fuzzers run under clang's sanitizers.
sanitize:
	@$(MAKE) test BUILD=$(BUILD)/sanitize CC=gcc CFLAGS='$(CFLAGS) -g1 $(SANITIZERS)' \
		LDFLAGS='$(LDFLAGS) -static-libasan -static-libubsan' \
		PYTEST_FLAGS="-m 'not (long or slow or devtools)' $(PYTEST_FLAGS)"

# ---- Fuzzing ----

.PHONY: fuzz fuzz-short fuzz-build fuzzers

FUZZ ?= $(patsubst tests/fuzz/%_fuzz.c,%,$(wildcard tests/fuzz/*_fuzz.c))
FUZZ_SECONDS ?= 60

fuzz: fuzz-build
	@tests/fuzz/run.sh $(BUILD)/fuzz $(FUZZ_SECONDS) $(FUZZ)

fuzz-short: fuzz-build
	@tests/fuzz/run.sh $(BUILD)/fuzz short $(FUZZ)

fuzz-build:
	@scripts/setup.sh build charts fuzz
	@$(MAKE) all fuzzers BUILD=$(BUILD)/fuzz CC=clang \
		CFLAGS='-O1 -gline-tables-only $(SANITIZERS) -fsanitize=fuzzer-no-link'

fuzzers: $(FUZZ:%=$(BUILD)/%_fuzz)

$(BUILD)/%_fuzz: $(BUILD)/objects/tests/fuzz/%_fuzz.o $(call objects,tests/fuzz/support) \
		$(BUILD)/libpaisim.a
	@$(LINK) -fsanitize=fuzzer $^ $(LIBRARIES) $(LDLIBS) -o $@

ROUNDS ?= 1000

# A race takes ten times as long as a test.
stress: $(BUILD)/paisim
	$(PYTHON) tests/stress/repeat.py $< --rounds $(ROUNDS)
	$(PYTHON) tests/stress/repeat.py $< --rounds $$(($(ROUNDS) / 10 + 1)) tests/stress/races/*.scm

# ---- Lint ----

.PHONY: lint lint-format lint-includes lint-scripts lint-warnings lint-builds lint-tidy
.PHONY: all-objects format

lint:
	@scripts/setup.sh build charts test lint
	@$(MAKE) --keep-going lint-format lint-includes lint-scripts lint-warnings lint-tidy
	@$(MAKE) lint-builds
	@$(MAKE) sanitize

format:
	@clang-format -i $(C_FILES)

lint-format:
	@clang-format --dry-run --Werror $(C_FILES)

lint-includes:
	@$(PYTHON) scripts/check_includes.py $(C_FILES) $(call files,$(LAYERS) cli,%.def)

lint-scripts:
	shellcheck $(SHELL_FILES)
	node --check tests/consumer/read_export.mjs
	$(PYTHON) -m flake8 $(PYTHON_FILES)
	$(PYTHON) -m mypy --cache-dir=$(BUILD)/mypy $(filter-out tests/e2e/%,$(PYTHON_FILES))

all-objects: $(C_SOURCES:%.c=$(BUILD)/objects/%.o)

# Some of gcc's warnings come from its optimiser; all of clang's come from its front end.
lint-warnings:
	@$(MAKE) all-objects BUILD=$(BUILD)/gcc CC=gcc STRICT=1 CFLAGS=-g0
	@$(MAKE) all-objects BUILD=$(BUILD)/clang CC=clang STRICT=1 CFLAGS='-O0 -g0'

# Neither the compiler nor its optimiser may change a trace.
lint-builds:
	@$(MAKE) all BUILD=$(BUILD)/gcc CC=gcc STRICT=1 CFLAGS=-g0
	@$(MAKE) all BUILD=$(BUILD)/gcc-O0 CC=gcc STRICT=1 CFLAGS='-O0 -g0'
	@$(MAKE) all BUILD=$(BUILD)/clang CC=clang STRICT=1 CFLAGS='-O0 -g0'
	@$(MAKE) all BUILD=$(BUILD)/clang-O2 CC=clang STRICT=1 CFLAGS=-g0
	scripts/compare_builds.sh $(patsubst %,$(BUILD)/%/paisim,gcc gcc-O0 clang clang-O2)

lint-tidy: $(C_SOURCES:%.c=$(BUILD)/tidy/%.ok)

$(BUILD)/tidy/%.ok: %.c .clang-tidy
	@mkdir -p $(@D)
	@echo "clang-tidy $<"
	@$(CC) $(LANGUAGE) -MM -MP -MT $@ -MF $(@:.ok=.d) $<
	@clang-tidy --quiet $< -- $(LANGUAGE) -fno-caret-diagnostics
	@touch $@
