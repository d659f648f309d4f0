#!/usr/bin/env bash
# Parallel plans are chosen where they pay, and change neither results nor limits.
source "$(dirname "$0")/../tap.sh"
use_cluster --create -c jit=off

sql <test/server/backend.psql
sql <<'END'
CREATE TABLE tracks AS SELECT i AS id, ST_Translate(geom, i, 0) AS geom
FROM generate_series(1, 2000) i, tangle(1, 300) geom;
CREATE TABLE long_tracks WITH (parallel_workers = 2) AS SELECT i AS id, geom
FROM generate_series(1, 300) i, tangle(1, 2000) geom;
CREATE TABLE pieces WITH (parallel_workers = 3, fillfactor = 10) AS
SELECT i AS id, CASE WHEN i % 11 <> 0 THEN ST_SetSRID(ST_Scale(tangle(i, 5), 0.1, 0.1), 4326) END AS geom
FROM generate_series(1, 1000) i;
ANALYZE;
END

for table in tracks long_tracks; do
  for query in "SELECT id, ST_Packedness(geom) FROM $table" \
    "SELECT id FROM $table WHERE NOT ST_IsPacked(geom, 50)" \
    "SELECT id FROM $table ORDER BY ST_Packedness(geom) DESC LIMIT 10"; do
    like "default costs give a parallel plan for: $query" \
      "$(sql "EXPLAIN (VERBOSE) $query")" 'Gather.*(st_packedness|st_ispacked)'
  done
done

serial='SET max_parallel_workers_per_gather = 0;'
parallel='SET parallel_setup_cost = 0; SET parallel_tuple_cost = 0;
          SET max_parallel_workers_per_gather = 3; SET parallel_leader_participation = off;'

same_in_parallel() {
  like "$1 is aggregated in workers" "$(sql "$parallel EXPLAIN (ANALYZE) $2")" \
    'Workers Launched: 3.*Partial'
  is 'and gives the same bits' "$(sql "$parallel $2")" "$(sql "$serial $2")"
}
same_in_parallel 'a table' 'SELECT ST_CongestionDetail(geom), ST_Congestion(geom) FROM pieces'
same_in_parallel geography 'SELECT ST_CongestionDetail(geom::geography) FROM pieces'
same_in_parallel 'a table with options' \
  "SELECT ST_CongestionDetail(geom, 'dims=3' || repeat(' ', id % 3)),
          ST_CongestionDetail(geom, 'method=quadtree') FROM pieces"
same_in_parallel 'a table with counts' \
  "SELECT ST_CongestionDetail(geom, id % 7 * 3e8::bigint), ST_Congestion(geom::geography, id, 'max_radius=900') FROM pieces"
same_in_parallel 'each group' 'SELECT ST_CongestionDetail(geom) FROM pieces GROUP BY id < 400 ORDER BY id < 400'
same_in_parallel 'one row' 'SELECT ST_CongestionDetail(geom) FILTER (WHERE id = 500) FROM pieces'
same_in_parallel 'no row' 'SELECT ST_CongestionDetail(geom) FILTER (WHERE id < 0) FROM pieces'

for plan in serial parallel; do
  fails "a $plan plan refuses mixed SRIDs" '22023: mixed SRIDs' \
    sql "${!plan} SELECT ST_Congestion(ST_SetSRID(geom, CASE id WHEN 999 THEN 0 ELSE 4326 END)) FROM pieces"
  fails "a $plan plan refuses options that change" '22023: options change' \
    sql "${!plan} SELECT ST_Congestion(geom, CASE id WHEN 999 THEN 'dims=3' END) FROM pieces"
  like "a $plan plan warns of points" \
    "$(sql "${!plan} SELECT ST_Congestion(ST_Point(id, 0)) FROM pieces" 2>&1)" 'WARNING.*ST_MakeLine'
done

within() { sql "$1 SET congestion.max_memory = $2; SELECT ST_Congestion(geom) FROM pieces"; }
refused=64 accepted=16384
while ((accepted - refused > 1)); do
  middle=$(((refused + accepted) / 2))
  if within "$serial" "$middle" &>/dev/null; then accepted=$middle; else refused=$middle; fi
done
ok "a parallel plan accepts the least max_memory that a serial one does ($accepted kB)" \
  within "$parallel" "$accepted"
fails 'and refuses 1 kB less' 54000 within "$parallel" "$refused"

finish
