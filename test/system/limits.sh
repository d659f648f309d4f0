#!/usr/bin/env bash
# Memory: the setting, the system's own limit, and very many groups.
source "$(dirname "$0")/../tap.sh"
use_cluster --create -c jit=off -c max_parallel_workers_per_gather=0 -c shared_buffers=16MB

sql <test/server/backend.psql
sql <<'END'
CREATE TABLE big (geom geometry);
ALTER TABLE big ALTER geom SET STORAGE EXTERNAL;
INSERT INTO big VALUES (tangle(1, 200000));
END

# The coordinates take 3.2 MB, so the first limit stops the reading and the second the computation.
for limit in 1MB 4MB; do
  for call in 'ST_Congestion(geom)' 'ST_PackednessDetail(geom)' 'ST_CongestionHotspots(geom)' \
    "ST_Packedness(geom, 'method=quadtree')"; do
    fails "$call is refused under max_memory = $limit" '54000: .*congestion.max_memory.*HINT' \
      sql "SET congestion.max_memory = '$limit'; SELECT $call FROM big"
  done
done
ok '200 bytes a segment are plenty' \
  sql "SET congestion.max_memory = '40MB'; SELECT ST_Congestion(geom) FROM big"
fails 'an endless group is refused as it passes a max_memory that is too low for files' 54000 \
  sql "SET congestion.max_memory = '1MB';
       WITH RECURSIVE endless AS (SELECT 1 UNION ALL SELECT 1 FROM endless)
       SELECT ST_Congestion('LINESTRING(0 0,1 1)'::geometry) FROM endless"
for options in dims=3 method=quadtree; do
  fails "with $options, a large group must fit in memory" "54000: .*HINT.*$options.* must fit in memory" \
    sql "SET congestion.max_memory = '40MB'; SELECT ST_Congestion(geom, '$options') FROM big, generate_series(1, 20)"
done

# prlimit gives one backend the limit of `ulimit -v`, here a little more each time than it has
# already, so that the failure falls on one allocation after another.
outcomes=$(
  {
    echo "SELECT FROM ST_PackednessDetail('LINESTRING(0 0,1 1)'), outcome('SELECT FROM big') \\gset"
    for spare_kb in {1000..20000..1500} 200000; do
      for call in 'ST_CongestionDetail(geom)' 'ST_CongestionHotspots(geom, 2)'; do
        cat <<END
SELECT format('COPY (SELECT WHERE false) TO PROGRAM %L', format('prlimit --pid %s --as=%s:',
              pg_backend_pid(), 1024 * (status_kb('VmSize') + $spare_kb))) \\gexec
SELECT outcome('SELECT $call FROM big');
END
      done
    done
  } | sql | sort -u | xargs
)
is 'under ulimit -v a query succeeds or is out of memory' "$outcomes" '00000 53200'

# Every group is open until the last rows come, and work_mem keeps them all in the hash table.
sql "CREATE TABLE small AS
     SELECT i % 1000000 AS id, ST_MakeLine(ST_Point(i, 0), ST_Point(i + 1, 0)) AS geom
     FROM generate_series(1, 2000000) i; ANALYZE small"
query='SELECT count(*) FROM (SELECT FROM small GROUP BY id HAVING ST_Congestion(geom) > 1.98) g'
hashed="SET work_mem = '100GB'; SET enable_sort = off;"
like 'the groups are hashed' "$(sql "$hashed EXPLAIN $query")" HashAggregate
read -r groups peak_kb table_kb < <(
  sql "$hashed $query; SELECT status_kb('VmHWM'); SELECT pg_relation_size('small') / 1024" | xargs
)
is 'a million interleaved groups are measured' "$groups" 1000000
ok "in under three times the table's size ($peak_kb kB against $table_kb kB)" \
  test "$peak_kb" -lt $((3 * table_kb))

is 'no backend crashed' "$(count 'terminated by signal' "$CLUSTER_LOG")" 0
finish
