#!/usr/bin/env bash
# The sharded table of docs/large-tables.md, over two more clusters on loopback.
source "$(dirname "$0")/../tap.sh"

# Each pass through here starts one cluster. The first two become the shards.
use_cluster --tcp
read -ra shards <<<"${SHARDS-}"
if ((${#shards[@]} < 2)); then
  export SHARDS="${SHARDS-} $PGHOST:$PGPORT:$PGPASSWORD" TAP_CLUSTER_FOR=
  use_cluster --tcp
fi

# on_shard NUMBER COMMAND...
on_shard() {
  local host port
  IFS=: read -r host port _ <<<"${shards[$1]}"
  PGHOST=$host PGPORT=$port "${@:2}"
}

# block REGEX: the page's SQL block that matches.
block() { sql_block docs/large-tables.md "$1"; }

sql 'CREATE EXTENSION postgis'
block 'CREATE SERVER' | sql
for n in 0 1; do
  { echo 'CREATE EXTENSION congestion CASCADE;' && block 'CREATE VIEW scores'; } | on_shard $n sql
  IFS=: read -r _ port password <<<"${shards[n]}"
  sql "ALTER SERVER shard_$n OPTIONS (SET host '127.0.0.1', ADD port '$port');
       ALTER USER MAPPING FOR CURRENT_USER SERVER shard_$n
         OPTIONS (SET user 'postgres', SET password '$password')"
done

# Tracks that cross one town, every third with a stop. One server gets the same in its own database.
tracks="SELECT id, ST_MakeLine(ST_MakePointM(
          10 + 1e-3 * CASE WHEN id % 3 = 0 AND i > 15 THEN 15 + sin(i * i) / 10 ELSE i END,
          50 + 1e-3 * sin(id + least(i, 15) / 5.0) + 1e-5 * cos(i * i * id), 1e9 + 30 * i) ORDER BY i)::geography
        FROM generate_series(1, 24) id, generate_series(1, 50) i GROUP BY id"
sql "INSERT INTO fleet.tracks $tracks"
createdb single
{ echo 'CREATE EXTENSION congestion CASCADE;' && block 'CREATE VIEW scores'; } | sql - -d single
sql "INSERT INTO tracks $tracks" -d single

for n in 0 1; do
  ok "shard $n holds some of the tracks" on_shard $n holds 'SELECT count(*) BETWEEN 1 AND 23 FROM tracks'
done
rows=$(sql 'TABLE scores ORDER BY id' -d single)
is 'the bits are those of one server' "$(sql 'TABLE fleet.scores ORDER BY id')" "$rows"
plan=$(sql 'EXPLAIN (ANALYZE, VERBOSE, COSTS OFF, TIMING OFF) TABLE fleet.scores')
is 'both shards are asked at once, and only the results travel' \
  "$(grep -oP 'Async Foreign Scan.*actual rows=\K\d+' <<<"$plan" | awk '{ sum += $1 } END { print NR, sum }')" '2 24'
whole=$(sql 'SELECT ST_CongestionDetail(geog) FROM tracks' -d single)
is 'the coordinator can measure the whole table' \
  "$(sql 'CREATE EXTENSION congestion; SELECT ST_CongestionDetail(geog) FROM fleet.tracks')" "$whole"
is 'a condition on id goes to one shard' \
  "$(sql 'EXPLAIN (VERBOSE) SELECT * FROM fleet.scores WHERE id = 7' | grep -c 'Remote SQL: .*id = 7')" 1

# Each shard now stalls inside its view. Asked in turn, the second would never get there.
for n in 0 1; do
  on_shard $n sql 'CREATE OR REPLACE VIEW scores AS
                   SELECT id, ST_Packedness(geog) AS congestion FROM tracks, pg_sleep(300)'
done
sql 'CREATE TABLE stored AS TABLE fleet.scores' &>"$scratch/stalled" || true &
stalled="FROM pg_stat_activity WHERE wait_event = 'PgSleep'"
both_stall() { on_shard 0 holds "SELECT true $stalled" && on_shard 1 holds "SELECT true $stalled"; }
ok 'the shards work at the same time' eventually 60 both_stall
for n in 0 1; do on_shard $n sql "SELECT pg_terminate_backend(pid) $stalled" >/dev/null; done
wait
like 'a shard that is lost on the way gives an error' "$(<"$scratch/stalled")" 'ERROR: '
ok 'and no part of a result' holds "SELECT to_regclass('stored') IS NULL"

kill -INT "$(on_shard 1 sql "SELECT split_part(pg_read_file('postmaster.pid'), E'\n', 1)")"
is_down() { ! on_shard 1 pg_isready -q; }
eventually 30 is_down
fails 'so does one that is down' '^ERROR: +08001' sql 'SELECT count(*) FROM fleet.scores'
finish
