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
block 'INSERT INTO fleet.tile_pieces' | sql >"$scratch/whole"
createdb single
{ echo 'CREATE EXTENSION congestion CASCADE;' && block 'CREATE VIEW scores'; } | sql - -d single
sql "INSERT INTO tracks $tracks; INSERT INTO tile_pieces SELECT i, j, cell, geom FROM cuts" -d single

as_fixes='SELECT id, to_timestamp(ST_M(geom)), geom::geography FROM tracks, ST_DumpPoints(geog::geometry)'
job=$(block 'CREATE VIEW scores' | grep '^CALL')
sql "SET search_path = fleet, public; INSERT INTO fixes $as_fixes"
for n in 0 1; do on_shard $n sql "$job"; done
sql "INSERT INTO fixes $as_fixes; $job" -d single
is "the shards' jobs give one server's days" "$(sql 'TABLE fleet.daily ORDER BY 1, 2')" \
  "$(sql 'SELECT track, day, length, congestion, problem FROM daily ORDER BY 1, 2' -d single)"

for n in 0 1; do
  ok "shard $n holds some of the tracks, and of the tiles" on_shard $n holds \
    'SELECT count(*) BETWEEN 1 AND 23 AND EXISTS (TABLE tile_pieces) FROM tracks'
done
for view in scores tangles flagged tile_heat; do
  rows=$(sql "SELECT * FROM $view t ORDER BY t::text" -d single)
  like "$view has rows" "$rows" .
  is "$view: the bits are those of one server" "$(sql "SELECT * FROM fleet.$view t ORDER BY t::text")" "$rows"
  plan=$(sql "EXPLAIN (ANALYZE, VERBOSE, COSTS OFF, TIMING OFF) TABLE fleet.$view")
  is "$view: both shards are asked at once, and only the results travel" \
    "$(grep -oP 'Async Foreign Scan.*actual rows=\K\d+' <<<"$plan" | awk '{ sum += $1 } END { print NR, sum }')" \
    "2 $(wc -l <<<"$rows")"
done
ok "the greatest tile is the whole table's" holds \
  "SELECT $(<"$scratch/whole") / ST_Congestion(geog, 'max_radius=25') BETWEEN 1 / 1.01 AND 1.01 FROM tracks" -d single
is 'a condition on id goes to one shard' \
  "$(sql 'EXPLAIN (VERBOSE) SELECT * FROM fleet.scores WHERE id = 7' | grep -c 'Remote SQL: .*id = 7')" 1

# Each shard now stalls inside its view. Asked in turn, the second would never get there.
for n in 0 1; do
  on_shard $n sql 'CREATE OR REPLACE VIEW scores AS
                   SELECT id, ST_Packedness(geog) AS packedness, 0::float8 AS repaired_m FROM tracks, pg_sleep(300)'
done
sql 'CREATE TABLE stored AS TABLE fleet.scores' &>"$scratch/stalled" &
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
for view in tangles flagged tile_heat; do
  fails "$view: so does one that is down" '^ERROR: +08001' sql "SELECT count(*) FROM fleet.$view"
done
finish
