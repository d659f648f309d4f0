# The extension, built with PGXS. Tests, demo and the other shortcuts are in dev.mk.

# PGXS has its own meaning for DATA, so set aside that of `make demo DATA=file`.
export USER_DATA := $(value DATA)

EXTENSION = congestion
MODULE_big = congestion
override DATA = $(wildcard sql/congestion--*.sql)
THIS_VERSION := $(shell sed -n "s/^default_version *= *'\(.*\)'/\1/p" congestion.control)
DATA_built = build/congestion--$(THIS_VERSION).sql
FEATURES = start aggregates passes values length_within hotspots tiles audit tangles rows frechet \
	$(addprefix job/,types source target days judge refresh)

SOURCES := $(sort $(shell find src -name '*.cpp'))
CORE_SOURCES := $(filter-out src/pg/%,$(SOURCES))
OBJS = $(SOURCES:%.cpp=build/release/%.o)
SHLIB_LINK = -lhwy -lstdc++ -lm
EXTRA_CLEAN = build

REGRESS = $(sort $(basename $(notdir $(wildcard test/sql/*.sql))))
REGRESS_OPTS = --inputdir=test --outputdir=. --load-extension=postgis --load-extension=congestion

# PGXS replaces a CPPFLAGS from the environment, and adds the server's headers to its own.
USER_CPPFLAGS := $(CPPFLAGS)
OUR_CPPFLAGS = $(filter-out -I. -I./ -I$(includedir_server) -I$(includedir_internal), \
	$(PG_CPPFLAGS) $(USER_CPPFLAGS) $(CPPFLAGS))
IS_CLANG = $(findstring clang,$(shell $(CXX) --version))

# Without contraction, every processor gives the same bits.
PROJECT_FLAGS = -std=c++20 -Isrc $(filter-out -D_FORTIFY_SOURCE%,$(OUR_CPPFLAGS)) \
	-ffp-contract=off -fno-math-errno -Wall -Wextra $(WERROR)
# PGXS passes on GCC's warning options. test/platform/gcc_modref.cpp shows what ipa-modref gets wrong.
COMPILER_FLAGS = $(if $(IS_CLANG),-Wno-unknown-warning-option,-fno-ipa-modref -Wno-psabi)
RELEASE_FLAGS = $(filter-out -fwrapv -fno-strict-aliasing,$(CXXFLAGS)) $(PROJECT_FLAGS) \
	$(firstword $(filter -D_FORTIFY_SOURCE%,$(OUR_CPPFLAGS))) $(COMPILER_FLAGS) \
	-O2 -DNDEBUG -fvisibility=hidden -fvisibility-inlines-hidden
SERVER_FLAGS = -isystem $(includedir_server) -fwrapv -fno-strict-aliasing -Wno-register -Wno-deprecated-volatile \
	'-DPGDLLEXPORT=__attribute__((visibility("default")))'

PG_CONFIG ?= pg_config
PGXS := $(wildcard $(shell $(PG_CONFIG) --pgxs 2>/dev/null))
ifdef PGXS
override with_llvm = no
include $(PGXS)
else
all install installcheck:
	$(error PGXS not found. Install PostgreSQL's development files, set PG_CONFIG, or run `make demo`)
clean:
	rm -rf $(EXTRA_CLEAN)
endif

$(DATA_built): $(FEATURES:%=sql/features/%.sql)
	@mkdir -p $(@D)
	awk 'FNR == 1 && NR > 1 { print "" } { print }' $^ >$@

# Only src/pg/ is told where the server's headers are, so postgres.h cannot reach other code.
build/release/src/pg/%.o: RELEASE_FLAGS += $(SERVER_FLAGS)
# By default GCC leaves the kernel's small structs of vectors in memory, which halves its speed, and
# stops inlining long before it has been through all five spaces.
GCC_TUNING = --param=sra-max-scalarization-size-Ospeed=8192 --param=inline-unit-growth=200
$(foreach folder,search hotspots sieve,build/release/src/congestion/$(folder)/%.o): \
	RELEASE_FLAGS += $(if $(IS_CLANG),,$(GCC_TUNING))
build/release/%.o: %.cpp
	@mkdir -p $(@D)
	$(CXX) $(RELEASE_FLAGS) -MMD -MP -c $< -o $@

# The command, without pip.
PREFIX = /usr/local
CLI_HOME = $(DESTDIR)$(PREFIX)/share/congestion
.PHONY: install-cli uninstall-cli
install-cli: uninstall-cli
	for file in $$(find cli/congestion_cli ! -type d ! -name '*.pyc'); do \
		install -Dm644 $$file '$(CLI_HOME)'/$${file#cli/} || exit; done
	install -m755 cli/congestion '$(CLI_HOME)'
	mkdir -p '$(DESTDIR)$(PREFIX)/bin'
	ln -s ../share/congestion/congestion '$(DESTDIR)$(PREFIX)/bin/congestion'
uninstall-cli:
	rm -rf '$(CLI_HOME)' '$(DESTDIR)$(PREFIX)/bin/congestion'

include dev.mk
-include $(shell find build -name '*.d' 2>/dev/null)
