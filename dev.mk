# Shortcuts for trying, testing and releasing. None is needed to build or install.

QUICK_SUITES = server pytest pgtap regress thinned
SLOW_SUITES = system native sanitize fuzz
ALONE = native sanitize regress pgtap pytest fuzz
.PHONY: demo psql test test-all $(ALONE:%=test-%) test-server test-platforms fuzz bench lint dist

# These targets may have just installed PostgreSQL, so a new make does their building.
PARALLEL = $(if $(filter -j%,$(MAKEFLAGS)),,-j$(shell nproc))
define set_up
+@scripts/install-packages $(1)
@echo 'Building.'
+@$(MAKE) -s $(PARALLEL) all
endef

SETTINGS = ID TIME X Y DATES SRID LAYER ENCODING OPTIONS TANGLE_OPTIONS
demo psql: export INHERITED = $(foreach name,$(SETTINGS),$(if $(filter environment,$(origin $(name))),$(name)))

demo:
	$(call set_up)
	@scripts/demo report $${USER_DATA:+"$$USER_DATA"}

# As a job of its own, psql gets Ctrl-C without make being interrupted too.
psql:
	$(call set_up)
	@bash -c 'if [ -t 0 ]; then set -m; fi; if [ "$$USER_DATA" ]; then scripts/demo psql "$$USER_DATA"; \
		else scripts/with-cluster --create psql; fi; exit'

test:
	@scripts/install-packages test
	+@scripts/run-tests $(QUICK_SUITES)

# `make test test-all` runs no suite twice. The full-size tests hold the thinned ones.
test-all: | $(filter test,$(MAKECMDGOALS))
	@scripts/install-packages test test-all
	+@scripts/run-tests $(SLOW_SUITES) $(if $|,,$(filter-out thinned,$(QUICK_SUITES)))

# One suite, on a machine that is set up. ONLY=pattern picks tests by name.
$(ALONE:%=test-%): test-%:
	+@scripts/run-tests $*
test-server:
	+@scripts/run-tests system server

# Fresh systems, other compilers and ARM. It takes hours, and needs root or sudo.
test-platforms:
	@scripts/install-packages platforms
	@scripts/test-platforms $(SYSTEMS)

fuzz: export FUZZ_SECONDS ?= 600
fuzz:
	@scripts/install-packages test test-all
	@echo "Each fuzzer runs for FUZZ_SECONDS=$$FUZZ_SECONDS and logs to build/fuzz/."
	+@scripts/run-tests fuzz

bench:
	$(call set_up,bench)
	+@$(MAKE) -s $(PARALLEL) bench-programs
	@bench/run $${USER_DATA:+"$$USER_DATA"}

lint:
	@scripts/install-packages lint
	+@$(MAKE) -s $(PARALLEL) lint-all

# The last commit, as PGXN takes it.
RELEASE = congestion-$(THIS_VERSION)
dist:
	@mkdir -p build
	git archive --prefix=$(RELEASE)/ -o build/$(RELEASE).zip HEAD

# What those targets build.

.PHONY: fuzzers bench-programs lint-all
CORE_OBJS = $(CORE_SOURCES:%.cpp=build/release/%.o)
NATIVE_SOURCES = $(sort $(shell find test/native -name '*.cpp'))
NATIVE_LIBS = -lgmock -lgtest -lrapidcheck -lgeos_c -lhwy -pthread
CHECKED_FLAGS = $(PROJECT_FLAGS) -O1 -g1 -D_GLIBCXX_ASSERTIONS -fno-omit-frame-pointer \
	-fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all
FUZZ_CXX ?= clang++
$(foreach tree,build/release build/sanitize lint,$(tree)/test/% $(tree)/bench/%): \
	PROJECT_FLAGS += -Itest/native

# The tests link the very objects that ship. Their own code is quicker to compile at -O1.
build/release/test/%.o: RELEASE_FLAGS += -O1 -g1
build/release/native: $(CORE_OBJS) $(NATIVE_SOURCES:%.cpp=build/release/%.o)
	$(CXX) $^ $(NATIVE_LIBS) -o $@

build/release/fingerprint: $(CORE_OBJS) build/release/test/platform/fingerprint.o
	$(CXX) $^ -lhwy -o $@

# One instrumented build serves the sanitizers and the fuzzers. The oracles need no instruments.
CHECKED_OBJS = $(CORE_SOURCES:%.cpp=build/sanitize/%.o)
ORACLE_SOURCES = $(filter-out %_test.cpp,$(wildcard test/native/common/*.cpp))
ORACLE_OBJS = $(ORACLE_SOURCES:%.cpp=build/release/%.o)
build/sanitize/%.o: %.cpp
	@mkdir -p $(@D)
	$(FUZZ_CXX) $(CHECKED_FLAGS) $(OBJECT_FLAGS) -MMD -MP -c $< -o $@
build/sanitize/%.o: OBJECT_FLAGS = -fsanitize=fuzzer-no-link
# Tracing each comparison helps only to get past a parser, and is slow.
build/sanitize/src/%.o: OBJECT_FLAGS = -fsanitize=fuzzer-no-link -fno-sanitize-coverage=trace-cmp
build/sanitize/src/ewkb/%.o build/sanitize/src/options/%.o build/sanitize/src/%options.o \
	build/sanitize/src/congestion/group.o: OBJECT_FLAGS = -fsanitize=fuzzer-no-link
# These would take longer to optimise than to run.
build/sanitize/test/native/%.o: OBJECT_FLAGS = -O0
# Forced inlining, for each SIMD target, makes the instrumented kernel take minutes to compile.
build/sanitize/src/congestion/search/kernel/kernel.o: OBJECT_FLAGS = -U__OPTIMIZE__

build/sanitize/native: $(CHECKED_OBJS) \
	$(patsubst %.cpp,build/sanitize/%.o,$(filter-out $(ORACLE_SOURCES),$(NATIVE_SOURCES))) $(ORACLE_OBJS)
	$(FUZZ_CXX) $(CHECKED_FLAGS) $^ $(NATIVE_LIBS) -o $@

FUZZERS = $(patsubst test/fuzz/%.cpp,build/fuzz/%,$(wildcard test/fuzz/*_fuzzer.cpp))
fuzzers: $(FUZZERS)
$(FUZZERS): build/fuzz/%: build/sanitize/test/fuzz/%.o $(CHECKED_OBJS) $(ORACLE_OBJS)
	@mkdir -p $(@D)
	$(FUZZ_CXX) $(CHECKED_FLAGS) -fsanitize=fuzzer $^ $(NATIVE_LIBS) -o $@

-include bench/bench.mk
bench-programs: $(BENCH_PROGRAMS)

lint-all:
	+@scripts/lint
LINT_FLAGS = $(PROJECT_FLAGS) -Werror
lint/src/pg/%: LINT_FLAGS += $(SERVER_FLAGS)
# Following every path through the test libraries' macros takes minutes.
lint/test/% lint/bench/%: TIDY_FLAGS = '--checks=-clang-analyzer-*'
# The analyser gives up on each large function in the end, by default after ten times as long.
ANALYSER_FLAGS = -Xclang -analyzer-config -Xclang max-nodes=22500
# Vector code is the same for each SIMD target.
lint/src/congestion/search/kernel/% lint/src/congestion/raster/% lint/src/geometry/%: \
	LINT_FLAGS += -DHWY_COMPILE_ONLY_STATIC
# With WERROR set, the build itself stops at the compiler's warnings.
lint/%.cpp:
	$(if $(WERROR),,$(CXX) $(LINT_FLAGS) -fsyntax-only $*.cpp)
	clang-tidy --quiet $(TIDY_FLAGS) $*.cpp -- $(LINT_FLAGS) -fno-caret-diagnostics $(ANALYSER_FLAGS)
