#!/usr/bin/env bash
# congestion_audit beside another connection, and what it says while it runs.
source "$(dirname "$0")/../tap.sh"
use_database

bad="'LINESTRING(0 0,1 0,0 0,1 0)'"
sql "CREATE VIEW locks AS SELECT l.* FROM pg_locks l JOIN pg_database d ON d.oid = database
       WHERE datname = current_database();
     CREATE TABLE plain (id int, geom geometry);
     CREATE VIEW through AS TABLE plain;
     CREATE TABLE whole (LIKE plain) PARTITION BY LIST (id);
     CREATE TABLE part PARTITION OF whole DEFAULT;
     CREATE TABLE parent (LIKE plain); CREATE TABLE child () INHERITS (parent);
     INSERT INTO plain VALUES (1, $bad); INSERT INTO whole TABLE plain; INSERT INTO child TABLE plain"

# audit_behind CHANGE RELATION [PREFIX]: the change commits once the audit waits for its lock.
audit_behind() {
  sql "BEGIN; $1; SELECT pg_advisory_xact_lock(1); SET statement_timeout = '60s';
       DO 'BEGIN WHILE NOT EXISTS (SELECT FROM locks WHERE NOT granted)
           LOOP PERFORM pg_sleep(0.02); END LOOP; END';
       COMMIT" >/dev/null &
  eventually 60 holds "SELECT count(*) = 1 FROM locks WHERE locktype = 'advisory'"
  sql "${3-} SELECT id FROM congestion_audit('$2', 'id', 'geom', 5)" 2>&1 || true
  wait
}
reload() { echo "TRUNCATE $1; INSERT INTO $1 VALUES ($2, $bad)"; }

is 'behind TRUNCATE and reload it reads the new rows' "$(audit_behind "$(reload plain 2)" plain)" 2
is 'also through a view' "$(audit_behind "$(reload plain 3)" through)" 3
is 'and of one partition' "$(audit_behind "$(reload part 4)" whole)" 4
is 'and behind a rewriting ALTER TABLE' \
  "$(audit_behind 'ALTER TABLE plain ADD noise float8 DEFAULT random()' plain)" 3
is 'other changes leave it the snapshot of its statement' \
  "$(audit_behind "LOCK plain; UPDATE plain SET id = 5" plain)" 3
like 'under REPEATABLE READ it fails' \
  "$(audit_behind "$(reload plain 6)" plain 'BEGIN ISOLATION LEVEL REPEATABLE READ;')" \
  '40001: relation "plain" was truncated.*HINT: .*new transaction'
is 'but not for its own transaction' \
  "$(sql "BEGIN ISOLATION LEVEL REPEATABLE READ; $(reload plain 7); CREATE TABLE copy AS TABLE plain;
          SELECT id FROM unnest('{plain,copy}'::regclass[]) t, congestion_audit(t, 'id', 'geom', 5)")" $'7\n7'

by_ctid() { sql "SELECT id FROM congestion_audit('$1', 'ctid', 'geom', 5)" 2>&1; }
for table in whole parent; do
  like "ctid is no id of $table" "$(by_ctid $table)" "WARNING: .*ctid does not identify a row of \"$table\""
done
is 'but it is of one partition' "$(by_ctid part)" '(0,1)'

sql "CREATE VIEW slow AS SELECT i AS id, (ARRAY[$bad, NULL, 'LINESTRING(0 0,1 0)', $bad]::geometry[])[i] AS geom
     FROM generate_series(1, 4) i WHERE pg_sleep(0.01 + 0 * i) IS NOT NULL"
notices() {
  sql "$1 SELECT FROM congestion_audit('slow', 'id', 'geom', 5)" 2>&1 |
    sed -n 's/^NOTICE: .*: \([0-9]*\) rows read, \([0-9]*\) flagged$/\1:\2/p' | xargs
}
is 'progress counts the rows read and flagged' "$(notices "SET congestion.progress_interval = '1ms';")" '1:1 2:1 3:1 4:2'
is 'no sooner than it is due' "$(notices "SET congestion.progress_interval = '1h';")" ''
is 'and is off by default' "$(notices '')" ''
finish
