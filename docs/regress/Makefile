REGRESS = tracks
REGRESS_OPTS = --load-extension=postgis --load-extension=congestion

PG_CONFIG ?= pg_config
PGXS := $(shell $(PG_CONFIG) --pgxs)
include $(PGXS)
