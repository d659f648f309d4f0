#!/usr/bin/env bash
# The queries of docs/large-tables.md on Citus, with two workers on loopback.
source "$(dirname "$0")/../tap.sh"

if [[ ! -f $("${PG_CONFIG:-pg_config}" --sharedir)/extension/citus.control ]]; then
  skip 'the queries on Citus' 'it is not installed'
  finish
fi

# Each pass through here starts one cluster. The first two become the workers.
node=(--tcp -c shared_preload_libraries=citus -c citus.enable_statistics_collection=off
  -c citus.node_conninfo=sslmode=disable -c citus.local_hostname=127.0.0.1 -c citus.shard_count=4)
use_cluster "${node[@]}"
sql "ALTER ROLE postgres PASSWORD '${NODE_PASSWORD:=$PGPASSWORD}'; CREATE EXTENSION citus;
     INSERT INTO pg_dist_authinfo VALUES (0, 'postgres', 'password=$NODE_PASSWORD')"
read -ra workers <<<"${WORKERS-}"
if ((${#workers[@]} < 2)); then
  export NODE_PASSWORD WORKERS="${WORKERS-} $PGPORT" TAP_CLUSTER_FOR=
  use_cluster "${node[@]}"
fi
sql "SELECT citus_set_coordinator_host('127.0.0.1', $PGPORT);
     SELECT citus_add_node('127.0.0.1', port) FROM unnest(ARRAY[${workers[0]}, ${workers[1]}]) port" >/dev/null
note "Citus $(sql "SHOW citus.version") on PostgreSQL $(sql 'SHOW server_version')"

# block REGEX: the page's SQL block that matches.
block() { sql_block docs/large-tables.md "$1"; }

block create_distributed_table | sql >/dev/null
createdb single
block create_distributed_table | grep -v create_distributed_table | sql - -d single

# Tracks that cross one town, every third with a stop.
for database in postgres single; do
  sql - -d $database <<'END'
INSERT INTO fixes
SELECT id, to_timestamp(1e9 + 30 * i),
       ST_Point(10 + 1e-3 * CASE WHEN id % 3 = 0 AND i > 15 THEN 15 + sin(i * i) / 10 ELSE i END,
                50 + 1e-3 * sin(id + least(i, 15) / 5.0) + 1e-5 * cos(i * i * id))
FROM generate_series(1, 24) id, generate_series(1, 50) i;
INSERT INTO trips SELECT vehicle, ST_MakeLine(geog::geometry ORDER BY at) FROM fixes GROUP BY vehicle;
END
done
is 'both workers hold rows' \
  "$(sql "SELECT count(DISTINCT nodeport) FROM run_command_on_placements('trips', 'SELECT count(*) FROM %s') WHERE result::int > 0")" 2

# same NAME SQL: it gives rows, and those of one server.
same() {
  local rows
  rows=$(sql "$2" -d single)
  like "$1 give rows" "$rows" .
  is 'which have the bits of one server' "$(sql "$2")" "$rows"
}
by_vehicle=$(block repaired_m)
same 'the queries by vehicle' "$by_vehicle"
same 'the other queries and the job' \
  "$(block congestion_refresh) SELECT track, day, length, congestion, problem FROM daily ORDER BY 1, 2"
is 'the job has a day for each vehicle' "$(sql 'SELECT count(*) FROM daily WHERE problem IS NULL')" 24

plans=$(sql "${by_vehicle//$'\n'SELECT/ EXPLAIN (VERBOSE) SELECT}")
like 'the workers aggregate' "$plans" $'Query: [^\n]*st_congestion'
like 'and repair' "$plans" $'Query: [^\n]*st_untanglewin'

sql 'INSERT INTO trips SELECT 100 + i, ST_MakeLine(ST_Point(20, 1e-7 * i), ST_Point(20.01, 1e-7 * i))
     FROM generate_series(1, 600000) i'
# They lie 11 mm apart, so a disk of 25 m holds their length per area over all its own.
ok 'a group that needs the sieve has its closed form' holds "SET congestion.max_memory = '128MB';
  SELECT ST_Congestion(geog, 'max_radius=25') / (pi() * 25 / 0.0111195) BETWEEN 0.98 AND 1.001 FROM trips"
finish
