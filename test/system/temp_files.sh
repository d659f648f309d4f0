#!/usr/bin/env bash
# A large group goes to temporary files, gives the same bits in every plan, and leaves none behind.
source "$(dirname "$0")/../tap.sh"
use_cluster --create -c jit=off -c log_temp_files=0 -c max_parallel_workers_per_gather=0 \
  -c congestion.max_memory=128MB

sql <test/server/backend.psql
# Two fleets of 1.2 million segments each. In the first, 1,000 passes share a street and score 2,000.
sql <<'END'
CREATE TABLE tracks (id int, fleet int, geom geometry) WITH (parallel_workers = 2, fillfactor = 10);
ALTER TABLE tracks ALTER geom SET STORAGE EXTERNAL;
INSERT INTO tracks
SELECT i, i % 2, ST_Translate(geom, 500 * (i % 25), 500 * (i / 25)) FROM generate_series(1, 600) i, tangle(1, 4000) geom;
INSERT INTO tracks SELECT 0, 0, 'LINESTRING(-900 0,-800 0)' FROM generate_series(1, 1000);
ANALYZE tracks;
END
data=$(sql 'SHOW data_directory')
whole='SELECT ST_CongestionDetail(geom) FROM tracks'
value='SELECT round(ST_Congestion(geom)) FROM tracks'
in_memory="SET congestion.max_memory = '8GB';"
parallel='SET parallel_setup_cost = 0; SET parallel_tuple_cost = 0; SET max_parallel_workers_per_gather = 2;
          SET cpu_operator_cost = 1;'
one_worker="$parallel SET max_parallel_workers = 1; SET parallel_leader_participation = off;"

files_made() { count 'temporary file: path' "$CLUSTER_LOG"; }
# As SQL, so that a connection can look while it is still open.
sql "CREATE FUNCTION files_left() RETURNS bigint RETURN (
  SELECT count(*) FROM (SELECT 'base' UNION ALL
                        SELECT format('pg_tblspc/%s/%s', link, version)
                        FROM pg_ls_dir('pg_tblspc') link, pg_ls_dir('pg_tblspc/' || link) version) t (folder),
       pg_ls_dir(folder || '/pgsql_tmp', true, false))"
left='SELECT files_left()'

expected=$(sql "$in_memory $whole")
like 'the street is found' "$expected" '^\((19[89][0-9]|2000)[,.]'
sql 'SELECT ST_Congestion(geom) FROM tracks WHERE id < 100' >/dev/null
is 'no file is made with memory to spare, nor for a small group' "$(files_made)" 0
is 'in files it gives the same bits, and leaves none' "$(sql "$whole; $left")" "$expected"$'\n0'
ok 'log_temp_files reports them' test "$(files_made)" -gt 0
is 'so does any order of the rows' "$(sql "SELECT ST_CongestionDetail(geom ORDER BY md5(id::text)) FROM tracks")" "$expected"
is 'and one value that holds them all' \
  "$(sql "$in_memory SELECT ST_PackednessDetail(ST_Collect(geom)) FROM tracks")" "$expected"
for plan in parallel one_worker; do
  like "$plan: workers aggregate" "$(sql "${!plan} EXPLAIN $whole")" 'Gather.*Partial Aggregate'
  is "$plan: the same bits, and no file left" "$(sql "${!plan} BEGIN; $whole; $left; END")" "$expected"$'\n0'
done
is 'geography too' "$(sql "$one_worker SELECT ST_CongestionDetail(ST_Scale(geom, 1e-5, 1e-5)::geography) FROM tracks")" \
  "$(sql "$in_memory SELECT ST_CongestionDetail(ST_Scale(geom, 1e-5, 1e-5)::geography) FROM tracks")"

# Each pass of the street now counts 2^31 - 1 times.
counted="SELECT ST_CongestionDetail(geom, CASE id WHEN 0 THEN 2147483647 ELSE id % 5 END) FROM tracks"
is 'and rows with a count' "$(sql "$parallel $counted")" "$(sql "$in_memory $counted")"
ok 'which multiplies the score' holds "SELECT (d).congestion / 2147483647 BETWEEN 1980 AND 2000.001 FROM ($counted) c (d)"

by_fleet='SELECT round(ST_Congestion(geom)) FROM tracks GROUP BY fleet ORDER BY fleet'
fleets=$(sql "$in_memory $by_fleet")
other=${fleets#*$'\n'}
# same NAME QUERY EXPECTED
same() { is "$1" "$(sql "BEGIN; $2; $left; END")" "$3"$'\n0'; }
same 'hashed groups' "SET enable_sort = off; $by_fleet" "$fleets"
same 'sorted groups' "SET enable_hashagg = off; $by_fleet" "$fleets"
same 'groups that a worker read, of which a LIMIT wants one' "$one_worker $by_fleet LIMIT 1" 2000
same 'grouping sets' "${by_fleet/BY fleet/BY ROLLUP (fleet)}" "$fleets"$'\n2000'
same 'a window that grows' \
  'SELECT DISTINCT fleet, round(ST_Congestion(geom) OVER (ORDER BY fleet DESC)) FROM tracks ORDER BY 1' \
  $'0|2000\n'"1|$other"
same 'rescans' "SELECT ($value WHERE fleet = f) FROM generate_series(0, 1) f" "$fleets"
same 'a cursor that is closed early' "DECLARE c CURSOR FOR $by_fleet; FETCH c; CLOSE c" 2000

# Partial aggregates without workers, whose files must outlast other queries.
sql 'CREATE TABLE parts (LIKE tracks INCLUDING STORAGE) PARTITION BY LIST ((id < 590));
     CREATE TABLE most PARTITION OF parts FOR VALUES IN (true); CREATE TABLE rest PARTITION OF parts DEFAULT;
     INSERT INTO parts TABLE tracks; ANALYZE parts'
partwise="SET enable_partitionwise_aggregate = on; SET enable_sort = off; SET cpu_tuple_cost = 100;"
by_part='SELECT round(ST_Congestion(geom)) FROM parts GROUP BY fleet'
like 'partitions are aggregated one by one' "$(sql "$partwise EXPLAIN $by_part")" 'Partial HashAggregate'
is 'and a parallel query in between takes none of their files' \
  "$(sql "BEGIN; $partwise DECLARE c CURSOR FOR $by_part; FETCH c; $parallel SELECT FROM tracks WHERE id < 0;
          FETCH c; CLOSE c; $left; END" | sort -n | xargs)" "0 $other 2000"

# ends NAME REGEX SETTINGS QUERY: it fails alone and in a savepoint, and the connection carries on.
ends() {
  local error="ERROR: +$2[^|]*" plan
  for plan in '' "$one_worker"; do
    like "$1${plan:+, with a worker}" "$(sql "$plan $3 $4; BEGIN; SAVEPOINT s; $4; ROLLBACK TO s;
      RESET ALL; SELECT '|' || files_left() || '|' || round(ST_Congestion('LINESTRING(0 0,1 0)')); END" \
      -v ON_ERROR_STOP=0 2>&1)" "$error$error\|0\|2$"
  done
}
ends 'an error in a late row' 22012 '' "$value WHERE 1 / (600 - id) > -1"
ends 'an error after the last row' 22012 '' 'SELECT 1 / (ST_Congestion(geom) < 0)::int FROM tracks'
ends 'temp_file_limit' 53400 "SET temp_file_limit = '10MB';" "$value"
ends 'too little memory to measure' 54000 "SET congestion.max_memory = '20MB';" \
  "SELECT ST_Congestion(geom, 'tolerance=1e-3 max_radius=1e-3') FROM tracks"
ends 'a cancel' 57014 '' "SELECT ST_Congestion(geom), pg_cancel_backend(pg_backend_pid()), pg_sleep(9) FROM tracks"
like 'a cursor that failed in a savepoint can be closed later' \
  "$(sql "BEGIN; DECLARE c CURSOR FOR $value WHERE 1 / (600 - id) > -1; SAVEPOINT s; FETCH c; ROLLBACK TO s;
          CLOSE c; $value; $left; END" -v ON_ERROR_STOP=0 2>&1)" $'22012.*\n2000\n0$'

# A limit on the size of files stands in for a full disk.
like 'a failed write is an error with a hint' "$(sql "
  SELECT format('COPY (SELECT WHERE false) TO PROGRAM %L', 'prlimit --fsize=9000000 --pid ' || pg_backend_pid()) \gexec
  $value; $left" -v ON_ERROR_STOP=0 2>&1)" $'could not write to temporary file.*HINT.*temp_tablespaces.*\n0$'

# These stall once a worker has handed over its first group.
stalled="$one_worker SET enable_hashagg = off; SET statement_timeout = '30s';
  SELECT ST_Congestion(geom) FILTER (WHERE CASE WHEN fleet = 1 AND id > 500 THEN pg_sleep(60) IS NULL ELSE true END)
  FROM tracks GROUP BY fleet"
has_handed_over() { compgen -G "$data/base/pgsql_tmp/*.congestion/*"; }
for victim in 'parallel worker' 'client backend'; do
  PGAPPNAME=doomed sql "$stalled" &>"$scratch/doomed" || true &
  ok 'a worker hands over a file' eventually 20 has_handed_over
  sql "SELECT pg_terminate_backend(pid) FROM pg_stat_activity
       WHERE application_name = 'doomed' AND backend_type = '$victim'" >/dev/null
  wait
  like "the death of the $victim ends the query" "$(<"$scratch/doomed")" 57P01
  ok 'and leaves no file' eventually 10 holds 'SELECT files_left() = 0'
done

space=$CLUSTER_ROOT/space
sql "COPY (SELECT WHERE false) TO PROGRAM 'mkdir $space'; CREATE TABLESPACE space LOCATION '$space'"
same 'temp_tablespaces' "SET temp_tablespaces = space; $one_worker $value" 2000
ok 'is where the files go' grep -q 'temporary file: path "pg_tblspc/' "$CLUSTER_LOG"

is 'no file leaked, and no backend crashed' "$(count 'leak|not closed|terminated by signal' "$CLUSTER_LOG")" 0
finish
