#!/usr/bin/env bash
# congestion_refresh with other extensions, beside a reload, and how much of a source it reads.
source "$(dirname "$0")/../tap.sh"
use_database

# Twenty vans report every five minutes for 60 days. Van 1 is silent from the 11th day to the 57th.
sql <<END
CREATE TABLE fixes (fleet text, van int, at timestamp, lon float8, lat float8) PARTITION BY RANGE (at);
CREATE TABLE old PARTITION OF fixes FOR VALUES FROM (MINVALUE) TO ('2025-02-20');
CREATE TABLE recent PARTITION OF fixes DEFAULT;
INSERT INTO fixes
SELECT 'north', van, timestamp '2025-01-01' + i * interval '5 min', 5 + i * 1e-3, 50 + van / 100.0
FROM generate_series(0, 60 * 288 - 1) i, generate_series(1, 20) van WHERE van > 1 OR i / 288 NOT BETWEEN 10 AND 56;
ANALYZE fixes;
END
old_rows=$(sql 'SELECT count(*) FROM old')
# old_rows_read SINCE
old_rows_read() {
  sql "BEGIN; SET max_parallel_workers_per_gather = 0;
       CALL congestion_refresh('fixes', 'fleet,van', 'at', 'lon,lat', 'daily', since => '$1', commit_each_day => false);
       SELECT seq_tup_read + coalesce(idx_tup_fetch, 0) FROM pg_stat_xact_user_tables WHERE relname = 'old'; COMMIT"
}
is 'since spares an old partition' "$(old_rows_read 2025-02-28Z)" 0
ok 'without an index, a track that returns from a silence costs a few readings' \
  test "$(old_rows_read 2025-02-27Z)" -le $((9 * old_rows))
is 'and has its gap' "$(sql 'SELECT track, day FROM daily WHERE gaps > 0')" '(north,1)|2025-02-27'
sql 'CREATE INDEX ON fixes (fleet, van, at); ANALYZE fixes; DROP TABLE daily'
ok "with one, it reads no other track's old days" test "$(old_rows_read 2025-02-27Z)" -le $((4 * 10 * 288))

sql <<END
CREATE SCHEMA extra;
CREATE EXTENSION ltree SCHEMA extra;
CREATE EXTENSION citext SCHEMA extra;
CREATE EXTENSION postgres_fdw SCHEMA extra;
CREATE TABLE few AS SELECT * FROM recent WHERE van IN (2, 3) AND at < '2025-02-22';
CREATE SERVER here FOREIGN DATA WRAPPER postgres_fdw OPTIONS (host '$PGHOST', port '$PGPORT', dbname '$PGDATABASE');
CREATE USER MAPPING FOR CURRENT_USER SERVER here OPTIONS (user '$PGUSER');
CREATE FOREIGN TABLE far (van int, at timestamp, lon float8, lat float8) SERVER here OPTIONS (table_name 'few');
CREATE VIEW paths AS SELECT van::text::extra.ltree, at, lon, lat FROM few;
CREATE VIEW names AS SELECT (CASE WHEN at < '2025-02-21' THEN 'Van' ELSE 'VAN' END || van)::extra.citext AS van, at, lon, lat FROM few;
END
# totals SOURCE: it gives the second day the step from the first, so that has 288 steps of 71 m.
totals() {
  sql "CALL congestion_refresh('$1', 'van', 'at', 'lon,lat', 'of_$1', since => '2025-02-21Z');
       SELECT count(*), round(sum(recorded_length) / 288 / 2) FROM of_$1"
}
is 'a foreign table' "$(totals far)" '2|71'
is 'an id whose operators are off the path' "$(totals paths)" '2|71'
is 'ids that are equal, but differ as text' "$(totals names)" '2|71'

# behind_reload PREFIX: the source is truncated and filled again while the job waits for its lock.
locks="FROM pg_locks JOIN pg_database d ON d.oid = database WHERE datname = current_database()"
behind_reload() {
  sql "BEGIN; CREATE TEMP TABLE copy AS TABLE few; TRUNCATE few; INSERT INTO few TABLE copy;
       SELECT pg_advisory_xact_lock(1); SET statement_timeout = '60s';
       DO \$\$ BEGIN WHILE NOT EXISTS (SELECT $locks AND NOT granted) LOOP PERFORM pg_sleep(0.02); END LOOP; END \$\$;
       COMMIT" >/dev/null &
  eventually 60 holds "SELECT count(*) = 1 $locks AND locktype = 'advisory'"
  sql "$1 CALL congestion_refresh('through', 'van', 'at', 'lon,lat', 'reloaded', commit_each_day => $2)"
}
sql "CREATE VIEW through AS TABLE few; CALL congestion_refresh('through', 'van', 'at', 'lon,lat', 'reloaded')"
ok 'a run behind a reload succeeds' behind_reload '' true
fails 'but not in a REPEATABLE READ block' '40001: relation "few" was truncated.*HINT' \
  behind_reload 'BEGIN ISOLATION LEVEL REPEATABLE READ;' false
wait
fails 'or with that as the default' 40001 behind_reload "SET default_transaction_isolation = 'repeatable read';" true
wait
is 'none of them loses a day' "$(sql 'SELECT count(*) FROM reloaded')" 4
finish
