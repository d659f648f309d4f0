#!/usr/bin/env bash
# A group of over 1 GB is measured in 256MB, also where one worker reads it all.
source "$(dirname "$0")/../tap.sh"
use_cluster --create -c jit=off -c congestion.max_memory=256MB -c shared_buffers=16MB

if (($(df -Pk "$CLUSTER_ROOT" | awk 'NR == 2 { print $4 }') < 4 * 2 ** 20)); then
  skip 'a group of over 1 GB' 'it needs 4 GB of free disk'
  finish
fi

sql <test/server/backend.psql
sql 'CREATE TABLE tracks (geom geometry); ALTER TABLE tracks ALTER geom SET STORAGE EXTERNAL;
     INSERT INTO tracks VALUES (tangle(1, 10000));
     CREATE TABLE places WITH (parallel_workers = 2) AS SELECT i % 100 AS x, i / 100 AS y FROM generate_series(1, 7000) i;
     ANALYZE'
# Seventy million segments in heaps that are far apart, and one street with 50,000 passes.
street="(SELECT ST_Collect('LINESTRING(-900 0,-800 0)'::geometry) FROM generate_series(1, 50000))"
query="SELECT congestion BETWEEN 1e5 / 1.01 AND 1e5 + 1e-6, converged, segments FROM (
  SELECT (ST_CongestionDetail(CASE WHEN (x, y) = (1, 0) THEN $street
                                   ELSE ST_Translate((TABLE tracks), 1000 * x, 1000 * y) END)).* FROM places) whole"

read -r answer peak_kb < <(sql "SET max_parallel_workers_per_gather = 0; $query;
  SELECT status_kb('VmHWM') - status_kb('RssShmem') - status_kb('RssFile')" | xargs)
is 'it converges' "$answer" 't|t|70040000'
ok "within the setting ($peak_kb kB)" test "$peak_kb" -lt $((256 * 1024))

one_worker='SET parallel_setup_cost = 0; SET parallel_tuple_cost = 0; SET parallel_leader_participation = off;
            SET max_parallel_workers = 1;'
like 'a worker can read it' "$(sql "$one_worker EXPLAIN $query")" 'Gather.*Partial Aggregate'
is 'and hand it over' "$(sql "$one_worker $query")" 't|t|70040000'
finish
