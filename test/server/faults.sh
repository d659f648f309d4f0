#!/usr/bin/env bash
# Cancels, errors and other interrupts leave a backend as it was.
source "$(dirname "$0")/../tap.sh"
# With a fixed threshold glibc returns freed memory at once, so that size shows what is in use.
export MALLOC_MMAP_THRESHOLD_=131072
use_cluster --create -c jit=off -c max_parallel_workers_per_gather=0 -c log_min_messages=log

sql <test/server/backend.psql
sql <<'END'
CREATE TABLE big (id int, geom geometry);
ALTER TABLE big ALTER geom SET STORAGE EXTERNAL;
INSERT INTO big VALUES (1, ST_Scale(tangle(1, 100000), 1e-3, 1e-3));
CREATE TABLE big_timed AS SELECT ST_AddMeasure(geom, 0, 1e5) AS geom FROM big;
CREATE TABLE fixes AS SELECT 1 AS track, to_timestamp(path[1]) AS at, d.geom::geography AS point FROM big, ST_DumpPoints(geom) d;
CREATE TABLE broken AS SELECT id, ST_AddPoint(geom, ST_Point(0, 'NaN')) AS geom FROM big;
END

# Each takes far longer than any timeout below, even on a fast machine.
slow=(
  "SELECT ST_Congestion(geom) FROM big, generate_series(1, 30)"
  "SELECT ST_CongestionDetail(geom, 'method=quadtree trees=32') FROM big"
  "SELECT ST_Packedness(geom::geography, 'tolerance=1e-6 seed=' || i) FROM big, generate_series(1, 999) i"
  "SELECT ST_IsPacked(geom, 1e3 + i, 'dims=3') FROM big, generate_series(1, 9999) i"
  "SELECT ST_CongestionHotspots(geom, 1000000) FROM big"
  "SELECT ST_Untangle(geom::geography, 'max_speed=' || i / 1e3) FROM big_timed, generate_series(1, 999) i"
  "SELECT ST_Tangles(geom::geography, 'min_radius=' || i / 1e2) FROM big_timed, generate_series(1, 999) i"
  "SELECT count(v) FROM (SELECT ST_UntangleWin(point, at, 'smooth=on') OVER (PARTITION BY i) v FROM fixes, generate_series(1, 99) i ORDER BY i) f"
  "CALL congestion_refresh('fixes', 'track', 'at', 'point', 'daily', 'tolerance=1e-6', commit_each_day => false)"
  "SELECT count(*) FROM big, generate_series(1, 999) n, ST_CongestionTiles(geom::geography, 100 + n, 100)"
  "SELECT ST_ContinuousFrechet(geom::geography, ST_Reverse(geom)::geography, 'effort=' || i) FROM big, generate_series(1, 999) i"
  "SELECT congestion_audit('big', 'id', 'geom', 1, 'method=quadtree trees=32')"
)
failing=(
  "SELECT ST_Congestion(geom) FROM broken"
  "SELECT ST_Packedness(geom) FROM big"
  "SELECT ST_PackednessDetail(geom, 'method=quadtree') FROM big"
  "SELECT ST_CongestionHotspots(geom) FROM big"
  "SELECT ST_Untangle(geom::geography) FROM big"
  "SELECT ST_UntangleWin(point, at) OVER () FROM fixes"
  "SELECT ST_CongestionTiles(geom, 0.01, 0.001) FROM big"
  "SELECT ST_ContinuousFrechet(geom, geom) FROM big"
  "SELECT ST_Packedness(geom, 'typo=1') FROM big"
)

# The timeouts vary, so that cancels land in different phases.
cancels() {
  for ((i = 0; i < $1; i++)); do
    echo "BEGIN; SET LOCAL statement_timeout = $((5 + i * 7 % 60)); ${slow[i % ${#slow[@]}]}; END;"
  done
}

# So do the memory limits, which are all too low.
errors() {
  for ((i = 0; i < $1; i++)); do
    echo "SET congestion.max_memory = $((1500 + i * 7)); ${failing[i % ${#failing[@]}]}; RESET ALL;"
  done
}

# survives FAULTS REGEX: a leaked copy of the line is 1.6 MB, so three of them would show.
survives() {
  local growth answer
  IFS='|' read -r growth answer < <(
    {
      "$1" 60
      printf '%s\n' "SELECT status_kb('VmData') AS before \\gset" '\warn warm'
      "$1" 200
      echo "SELECT status_kb('VmData') - :before, round(ST_Congestion('LINESTRING(0 0,2 0,1 0,3 0)'));"
    } | sql - -v ON_ERROR_STOP=0 2>"$scratch/errors" | tail -n 1
  )
  is "200 $1 are reported" "$(sed '1,/^warm$/d' "$scratch/errors" | grep -cE "ERROR: +($2)")" 200
  ok "memory is flat after them (grew $growth kB)" test "$growth" -lt 4096
  is 'and the next query is right' "$answer" 6
}
survives cancels 57014
survives errors '22023|54000'

# The log line shows that the backend served the interrupt; it must then carry on.
query="SELECT ST_PackednessDetail(geom, 'method=quadtree') FROM big"
PGAPPNAME=busy sql "$query" >"$scratch/interrupted" &
busy=$!
while kill -0 "$busy" 2>/dev/null; do
  sql "SELECT pg_log_backend_memory_contexts(pid) FROM pg_stat_activity
       WHERE application_name = 'busy'" &>/dev/null
done
wait "$busy"
ok 'an interrupt that does not cancel is served' grep -q 'logging memory contexts' "$CLUSTER_LOG"
is 'and leaves the result alone' "$(<"$scratch/interrupted")" "$(sql "$query")"

PGAPPNAME=doomed sql "${slow[1]}" &>"$scratch/terminated" || true &
doomed=$!
until [[ $(sql "SELECT pg_terminate_backend(pid) FROM pg_stat_activity
                WHERE application_name = 'doomed' AND state = 'active'
                  AND query_start < now() - interval '0.1 s'") ]]; do kill -0 "$doomed"; done
wait "$doomed"
like 'a computing backend can be terminated' "$(<"$scratch/terminated")" 'FATAL: +57P01'

is 'no backend crashed' "$(count 'terminated by signal' "$CLUSTER_LOG")" 0
finish
