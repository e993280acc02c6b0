# Using paisim
#   make                builds $(BUILD)/paisim, and installs nothing
#   make demo           draws the speedup of three programs
#   make reproduce      runs the papers' experiments, and writes one report
#   make install        copies paisim and its files to $(DESTDIR)$(PREFIX); uninstall undoes it
#   make deb            builds a Debian package in $(BUILD)
#   make dist           builds a source tarball in $(BUILD)
#
# Checking it (docs/testing.md says more)
#   make test           the unit tests and the end-to-end tests, with the large matrices sampled
#   make test-long      the same with every case of every matrix, and the long searches
#   make test-devtools  tries paisim's output in Chromium, DevTools' trace engine and LaTeX
#   make test-cluster   runs the cluster scripts on a Slurm and an sshd that the tests start
#   make unit-NAME      builds and runs tests/unit/NAME_test.c
#   make lint           the linters, warnings as errors, traces across compilers, and sanitize
#   make lint-long      the same with a deeper analysis, one more build and more sanitized tests
#   make sanitize       a sample of the tests under AddressSanitizer and UndefinedBehaviorSanitizer
#   make fuzz           runs each fuzzer for FUZZ_SECONDS, or on FUZZ_INPUTS; FUZZ=trace picks one
#   make fuzz-short     the same on a few inputs, from a fixed seed
#   make stress         runs the concurrency tests ROUNDS times on the native engine
#   make bench          times paisim beside other Schemes, or beside BASELINE=another/paisim
#
# Changing it
#   make format         rewrites the C files in the project's layout; format-viewer, the script
#   make docs           regenerates the machine schema and the tables in docs/machines.md
#   make validation     runs make reproduce, and copies its tables into the README and the manual
#   make samples        records the traces in traces/samples again
#   make PATH/FILE.o    compiles one file, with warnings as errors if STRICT=1
#
# The goals that call scripts/setup.sh first install the Debian packages that they lack.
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
SERIAL_GOALS := clean demo reproduce validation bench test test-% lint lint-long sanitize fuzz \
	fuzz-short
ifneq ($(filter $(SERIAL_GOALS),$(MAKECMDGOALS)),)
.NOTPARALLEL:
endif

# ---- Flags ----

LANGUAGE := -std=c11 -D_GNU_SOURCE -I. -pthread
# The VM's instructions end in tail calls, and fused multiply-add would change results.
CODE := -O2 -g -foptimize-sibling-calls -ffp-contract=off
WARNINGS := -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wstrict-prototypes \
	-Wmissing-prototypes $(if $(STRICT),-Werror)
SANITIZERS := -fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer
LIBRARIES := -ledit -ljansson -lgmp -lunistring -lrt -lm

COMPILE = $(CC) $(LANGUAGE) $(CODE) $(WARNINGS) $(CPPFLAGS) $(CFLAGS)
# `-z now` binds library symbols at start-up. Otherwise each forked OS process would bind them anew.
LINK = $(CC) -pthread -Wl,-z,now $(CFLAGS) $(LDFLAGS)

# ---- Files ----

# $(call files,FOLDERS,PATTERNS) lists the files in FOLDERS, at any depth, that match a pattern.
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
EMBEDDED := $(sort $(MACHINES) $(call files,plots,%.gp %.html %.css %.js) \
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

# $(call remember,TEXT) writes TEXT to the target unless it is there already. Whatever depends on
# the target is then rebuilt just when TEXT, such as a list of flags or files, changes.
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

# Otherwise the VM's speed moves by a tenth whenever other code shifts its handlers.
$(BUILD)/objects/interp/vm/%.o: private CODE += -falign-functions=64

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

-include $(call files,$(BUILD)/objects $(wildcard $(BUILD)/tidy-*),%.d)

# ---- Installing and packages ----

.PHONY: install uninstall deb dist

# The scripts read these from the environment, where no character needs quoting.
export PREFIX DESTDIR

VERSION = $(shell sed -n 's/^.define PAISIM_VERSION "\(.*\)"/\1/p' cli/main.c)
TARBALL = $(BUILD)/paisim-$(VERSION).tar.gz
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
	@tar --create --gzip --file=$(TARBALL) --sort=name \
		--owner=0 --group=0 --numeric-owner --mode=u+w,go=u,go-w --exclude=__pycache__ \
		--transform='s,^,paisim-$(VERSION)/,S' $(DISTRIBUTED)
	@echo "wrote $(TARBALL)"

# ---- Demonstration and benchmark ----

.PHONY: demo reproduce bench

DEMO_PROGRAMS := $(patsubst %,experiments/programs/%.scm,fib tarai sort)

demo:
	@scripts/setup.sh build charts
	@$(MAKE) all
	$(BUILD)/paisim sweep $(DEMO_PROGRAMS) --ces 1-8 -o $(BUILD)/demo
	$(BUILD)/paisim run $(firstword $(DEMO_PROGRAMS)) --ces 8 --trace $(BUILD)/demo/fib.jsonl
	$(BUILD)/paisim view $(BUILD)/demo/fib.jsonl -o $(BUILD)/demo/fib.html
	@echo
	@echo "The speedup chart:                   $(BUILD)/demo/speedup.svg"
	@echo "The trace of fib on 8 OS processes:  $(BUILD)/demo/fib.jsonl"
	@echo "That run, to explore in a browser:   $(BUILD)/demo/fib.html"

reproduce:
	@scripts/setup.sh build charts
	@$(MAKE) all
	$(BUILD)/paisim sweep experiments/papers/all.json -o $(BUILD)/reproduce

bench:
	@scripts/setup.sh build bench $(if $(BASELINE),,peers)
	@$(MAKE) all
	$(PYTHON) tests/bench/compare.py $(BUILD)/paisim $(if $(BASELINE),--baseline $(BASELINE))

# ---- Generated files ----

.PHONY: docs validation samples

samples: $(BUILD)/paisim
	scripts/record_samples.sh $<

docs: $(BUILD)/paisim
	$(PYTHON) scripts/update_docs.py $<

validation: reproduce
	$(PYTHON) scripts/update_validation.py $(BUILD)/reproduce

# ---- Tests ----

.PHONY: test test-long test-devtools test-cluster units e2e stress

# MARKERS replaces the choice of end-to-end tests that setup.cfg makes.
PYTEST = PAISIM=$(BUILD)/paisim $(PYTHON) -m pytest --numprocesses=$(JOBS) \
	$(if $(MARKERS),-m '$(MARKERS)') $(PYTEST_FLAGS)

test:
	@scripts/setup.sh build charts test
	@$(MAKE) --output-sync=target all units
	@$(MAKE) e2e

test-long:
	@scripts/setup.sh long
	@$(MAKE) test MARKERS='not devtools'

test-devtools:
	@scripts/setup.sh build charts test devtools
	@$(MAKE) all $(BUILD)/consumer/installed
	@$(MAKE) e2e MARKERS=devtools

# In one process, so that all the tests share one set of servers.
test-cluster:
	@scripts/setup.sh build charts test cluster
	@$(MAKE) all
	$(PYTEST) --numprocesses=0 tests/e2e/cluster

units: $(UNITS:%=unit-%)

unit-%: $(BUILD)/tests/%_test FORCE
	$<

e2e: $(BUILD)/paisim
	$(PYTEST) tests/e2e

$(BUILD)/tests/libsupport.a: $(TEST_SUPPORT_OBJECTS) $(BUILD)/objects.list
	@mkdir -p $(@D)
	@rm -f $@
	@$(AR) qcs $@ $(TEST_SUPPORT_OBJECTS)

$(BUILD)/tests/%_test: $(BUILD)/objects/tests/unit/%_test.o $(BUILD)/tests/libsupport.a \
		$(BUILD)/libpaisim.a
	@$(LINK) $^ -lcmocka $(LIBRARIES) $(LDLIBS) -o $@

# The trace engine of Chrome DevTools, and the tools that check the viewer's script.
$(BUILD)/%/installed: tests/%/package.json
	@mkdir -p $(@D)
	@cp $< $(@D)
	cd $(@D) && npm install --ignore-scripts --no-audit --no-fund --no-package-lock
	@touch $@

ROUNDS ?= 1000

# The programs with data races run ten times as long as the others, so they get a tenth the rounds.
stress: $(BUILD)/paisim
	$(PYTHON) tests/stress/repeat.py $< --rounds $(ROUNDS)
	$(PYTHON) tests/stress/repeat.py $< --rounds $$(($(ROUNDS) / 10 + 1)) tests/stress/races/*.scm

# ---- Builds for checking ----

# Each lives in a folder of its own, has warnings as errors, and serves several checks:
#
#   build       warnings  tests  traces  also
#   gcc         yes       in CI  yes
#   sanitized   yes       yes    yes     the fuzzers
#   gcc-O0      yes              yes     shows that the tarball builds
#   clang-O0    yes              yes
#   clang-O2    yes              yes     only in make lint-long

.PHONY: all-objects build-gcc build-sanitized build-gcc-O0 build-clang-O0 build-clang-O2

# CI's main build is already a strict one by gcc, so no second is needed there.
FOLDER_gcc := $(if $(and $(STRICT),$(filter gcc,$(CC))),$(BUILD),$(BUILD)/gcc)
FOLDER_sanitized := $(BUILD)/sanitized
FOLDER_gcc-O0 := $(BUILD)/tarball/build
FOLDER_clang-O0 := $(BUILD)/clang-O0
FOLDER_clang-O2 := $(BUILD)/clang-O2

# Tracing comparisons would slow down the tests and the fuzzers, whose dictionaries make up for it.
FUZZING_FLAGS := -O1 -gline-tables-only $(SANITIZERS) -fsanitize=fuzzer-no-link
SANITIZED := BUILD=$(FOLDER_sanitized) CC=clang STRICT=1 \
	CFLAGS='$(FUZZING_FLAGS) -fno-sanitize-coverage=trace-cmp'

all-objects: $(C_SOURCES:%.c=$(BUILD)/objects/%.o)

build-gcc:
	@$(MAKE) all all-objects BUILD=$(FOLDER_gcc) CC=gcc STRICT=1

build-sanitized:
	@$(MAKE) all all-objects $(SANITIZED)

build-gcc-O0: dist
	@rm -rf $(BUILD)/tarball
	@mkdir $(BUILD)/tarball
	@tar --extract --file=$(TARBALL) --strip-components=1 --directory=$(BUILD)/tarball
	@$(MAKE) -C $(BUILD)/tarball all BUILD=build CC=gcc STRICT=1 CFLAGS='-O0 -g0'

build-clang-O0 build-clang-O2: build-clang%:
	@$(MAKE) all BUILD=$(FOLDER_clang$*) CC=clang STRICT=1 CFLAGS='$* -g0'

# ---- Sanitizers and fuzzers ----

.PHONY: sanitize fuzz fuzz-short fuzzers

FUZZ ?= $(patsubst tests/fuzz/%_fuzz.c,%,$(wildcard tests/fuzz/*_fuzz.c))
FUZZ_SECONDS ?= 60

sanitize:
	@scripts/setup.sh build fuzz
	@$(MAKE) test $(SANITIZED) MARKERS='$(or $(MARKERS),not (slow or long or devtools))'

fuzz: FUZZ_LENGTH = $(or $(FUZZ_INPUTS),$(FUZZ_SECONDS)s)
fuzz-short: FUZZ_LENGTH = short

fuzz fuzz-short:
	@scripts/setup.sh build charts fuzz
	@$(MAKE) --keep-going fuzzers $(SANITIZED) FUZZ_LENGTH=$(FUZZ_LENGTH)

fuzzers: $(FUZZ:%=fuzzer-%)

fuzzer-%: $(BUILD)/%_fuzz $(BUILD)/paisim FORCE
	@tests/fuzz/run.sh $(BUILD) $(FUZZ_LENGTH) $*

$(BUILD)/%_fuzz: $(BUILD)/objects/tests/fuzz/%_fuzz.o $(call objects,tests/fuzz/support) \
		$(BUILD)/libpaisim.a
	@$(LINK) -fsanitize=fuzzer $^ $(LIBRARIES) $(LDLIBS) -o $@

# ---- Lint ----

.PHONY: format lint lint-long lint-format lint-includes lint-scripts lint-builds lint-tidy
.PHONY: lint-viewer format-viewer

COMPARED_BUILDS ?= gcc sanitized gcc-O0 clang-O0

# How many program states clang's static analyzer explores in one function before it moves on.
# Nearly all of clang-tidy's time goes into the few functions that reach this limit.
ANALYZER_STATES ?= 10000
TIDY := $(BUILD)/tidy-$(ANALYZER_STATES)

format:
	@clang-format -i $(C_FILES)

lint:
	@scripts/setup.sh build charts test lint fuzz
	@$(MAKE) --keep-going lint-format lint-includes lint-builds lint-scripts lint-viewer \
		lint-tidy
	@$(MAKE) sanitize

# 225000 is the analyzer's own default.
lint-long:
	@$(MAKE) lint COMPARED_BUILDS='$(COMPARED_BUILDS) clang-O2' ANALYZER_STATES=225000 \
		MARKERS='not (long or devtools)'

lint-format:
	@clang-format --dry-run --Werror $(C_FILES)

lint-includes:
	@$(PYTHON) scripts/check_includes.py $(C_FILES) $(call files,$(LAYERS) cli,%.def)

lint-scripts:
	shellcheck $(SHELL_FILES)
	node --check tests/consumer/read_export.mjs
	$(PYTHON) -m flake8 $(PYTHON_FILES)
	$(PYTHON) -m mypy --cache-dir=$(BUILD)/mypy $(filter-out tests/e2e/%,$(PYTHON_FILES))

VIEWER_SCRIPT := $(wildcard plots/viewer/script/*.js)
NPM_TOOLS := $(BUILD)/viewer/node_modules/.bin
PRETTIER := $(NPM_TOOLS)/prettier --print-width=100 --tab-width=4 --no-bracket-spacing --log-level=warn

# ESLint finds its rules beside its settings, so those are copied to where npm installs.
lint-viewer: $(BUILD)/viewer/installed
	@cp tests/viewer/eslint.config.mjs $(BUILD)/viewer
	$(PRETTIER) --check $(VIEWER_SCRIPT)
	$(NPM_TOOLS)/eslint --config $(BUILD)/viewer/eslint.config.mjs $(VIEWER_SCRIPT)
	$(NPM_TOOLS)/tsc --allowJs --checkJs --strict --noEmit --target es2023 $(VIEWER_SCRIPT)

format-viewer: $(BUILD)/viewer/installed
	@$(PRETTIER) --write $(VIEWER_SCRIPT)

# Neither the compiler nor its optimiser may change a trace.
lint-builds: $(COMPARED_BUILDS:%=build-%)
	scripts/compare_builds.sh $(foreach name,$(COMPARED_BUILDS),$(FOLDER_$(name))/paisim)

lint-tidy: $(C_SOURCES:%.c=$(TIDY)/%.ok)

$(TIDY)/%.ok: %.c .clang-tidy
	@mkdir -p $(@D)
	@echo "clang-tidy $<"
	@$(CC) $(LANGUAGE) -MM -MP -MT $@ -MF $(@:.ok=.d) $<
	@clang-tidy --quiet $< -- $(LANGUAGE) -fno-caret-diagnostics \
		-Xclang -analyzer-config -Xclang max-nodes=$(ANALYZER_STATES)
	@touch $@
