#!/usr/bin/env bash
# The docs' recipes for MobilityDB and TimescaleDB. Both must be installed, as on Debian 13.
source "$(dirname "$0")/../tap.sh"
use_cluster --create -c shared_preload_libraries=postgis-3,timescaledb -c timescaledb.telemetry_level=off

# recipe WORD: the block of the docs that has the word.
recipe() { sql_block docs/operations.md "$1"; }

# Three passes over one stretch have congestion 6.
sql <<'END'
CREATE EXTENSION mobilitydb;
CREATE TABLE trips (id int, trip tgeompoint, trip_on_globe tgeogpoint);
INSERT INTO trips VALUES (1,
  'SRID=32616;[POINT(0 0)@2025-03-04 08:00, POINT(200 0)@2025-03-04 08:01, POINT(100 0)@2025-03-04 08:02,
               POINT(300 0)@2025-03-04 08:03]',
  '[POINT(179.998 0)@2025-03-04 08:00, POINT(-179.999 0)@2025-03-04 08:01, POINT(179.999 0)@2025-03-04 08:02,
    POINT(-179.998 0)@2025-03-04 08:03]');
END
is "MobilityDB's points cast to lines" "$(recipe trip_on_globe | sql)" '1|6|6'
is 'whose M is their time' "$(sql "SELECT to_timestamp(m_min) BETWEEN '2025-03-04 08:00' AND '2025-03-04 08:01',
    to_timestamp(m_max) BETWEEN '2025-03-04 08:02' AND '2025-03-04 08:03'
  FROM trips, LATERAL (SELECT * FROM ST_CongestionHotspots(trip::geometry, 1)
                       UNION ALL SELECT * FROM ST_CongestionHotspots(trip_on_globe::geography, 1)) h" | xargs)" \
  't|t t|t'
is 'and a gap between sequences has no length' "$(sql "SELECT round(ST_Packedness(tgeompoint
  '{[POINT(0 0)@2025-01-01, POINT(1 0)@2025-01-02], [POINT(0 0)@2025-01-03, POINT(1 0)@2025-01-04]}'::geometry))")" 4

# Each day, vehicle v goes 2 v + 1 times along one stretch. Chunks of an hour cut up every track.
sql - -o /dev/null <<'END'
SET client_min_messages = error;
CREATE EXTENSION timescaledb;
CREATE TABLE fixes (vehicle int, time timestamptz NOT NULL, geom geometry(Point, 4326));
SELECT create_hypertable('fixes', by_range('time', interval '1 hour'));
INSERT INTO fixes
SELECT v, timestamptz '2025-03-04' + make_interval(days => d, hours => i), ST_Point(10 + i % 2 * 0.01, 50, 4326)
FROM generate_series(1, 2) v, generate_series(0, 1) d, generate_series(0, 2 * v + 1) i;
END
ok 'the hypertable has many chunks' holds "SELECT count(*) = 12 FROM show_chunks('fixes')"
is 'its tracks are measured by vehicle and day' "$(recipe time_bucket | sql | cut -d'|' -f1,3 | sort | xargs)" \
  '1|6 1|6 2|10 2|10'
sql "CREATE TABLE legs (time timestamptz NOT NULL, geom geometry);
     SELECT create_hypertable('legs', by_range('time', interval '1 hour'));
     INSERT INTO legs SELECT time, 'LINESTRING(0 0,1 0)' FROM fixes" -o /dev/null
is 'an aggregate joins the chunks of a hypertable of lines' "$(sql 'SELECT round(ST_Congestion(geom)) FROM legs')" 40
is 'and the audit reads them all' "$(sql "SELECT count(*) FROM congestion_audit('legs', 'time', 'geom', 1)")" 20
finish
