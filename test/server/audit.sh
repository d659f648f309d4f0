#!/usr/bin/env bash
# congestion_audit beside another connection.
source "$(dirname "$0")/../tap.sh"
use_database

bad="'LINESTRING(0 0,1 0,0 0,1 0)'"
sql "CREATE VIEW locks AS SELECT l.* FROM pg_locks l JOIN pg_database d ON d.oid = database
       WHERE datname = current_database();
     CREATE TABLE plain (id int, geom geometry);
     CREATE VIEW through AS TABLE plain;
     CREATE TABLE whole (LIKE plain) PARTITION BY LIST (id);
     CREATE TABLE part PARTITION OF whole DEFAULT;
     INSERT INTO plain VALUES (1, $bad); INSERT INTO whole TABLE plain"

# audit_behind CHANGE RELATION [PREFIX]: the change commits once the audit waits for its lock.
audit_behind() {
  sql "BEGIN; $1; SELECT pg_advisory_xact_lock(1); SET statement_timeout = '60s';
       DO 'BEGIN WHILE NOT EXISTS (SELECT FROM locks WHERE NOT granted)
           LOOP PERFORM pg_sleep(0.02); END LOOP; END';
       COMMIT" >/dev/null &
  eventually 60 holds "SELECT count(*) = 1 FROM locks WHERE locktype = 'advisory'"
  sql "${3-} SELECT id FROM congestion_audit('$2', 'id', 'geom', 5)"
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
  "$(audit_behind "$(reload plain 6)" plain 'BEGIN ISOLATION LEVEL REPEATABLE READ;' 2>&1 || true)" \
  '40001: relation "plain" was truncated.*HINT: .*new transaction'
finish
