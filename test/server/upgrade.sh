#!/usr/bin/env bash
# An updated extension equals a fresh install, and everything in it has a comment.
source "$(dirname "$0")/../tap.sh"
use_cluster

sql 'CREATE EXTENSION postgis' -d template1

source test/extension.sh

# described_after SQL
described_after() {
  local -x PGDATABASE=scratch
  createdb scratch
  sql "$1"
  describe_extension
  dropdb scratch
}

described_after 'CREATE EXTENSION congestion' >"$scratch/fresh"
like 'the description holds the definitions' "$(<"$scratch/fresh")" 'CREATE AGGREGATE public.st_congestion\('

updated_equals_fresh() {
  described_after "CREATE EXTENSION congestion VERSION '$1'; ALTER EXTENSION congestion UPDATE" |
    diff "$scratch/fresh" -
}

current=$(sql "SELECT default_version FROM pg_available_extensions WHERE name = 'congestion'")
for version in $(sql "SELECT version FROM pg_available_extension_versions
                      WHERE name = 'congestion' AND version <> '$current'"); do
  ok "$version, updated, equals a fresh install" updated_equals_fresh "$version"
done

strings_with_escapes() {
  described_after "SET standard_conforming_strings = off; CREATE EXTENSION congestion $1;
                   ALTER EXTENSION congestion UPDATE; RESET ALL" | diff "$scratch/fresh" -
}
ok 'an install works with standard_conforming_strings off' strings_with_escapes ''
ok 'and so does the update from 0.3.0' strings_with_escapes "VERSION '0.3.0'"

# The check itself, on a made-up old release whose script ends differently.
scripts=$CLUSTER_ROOT$(pg_config --sharedir)/extension
made_up_update() {
  echo "$1" | cat "$scripts/congestion--$current.sql" - >"$scripts/congestion--old.sql"
  echo "$2" >"$scripts/congestion--old--$current.sql"
  chmod a+r "$scripts"/congestion--old*
  updated_equals_fresh old
}
scalar='FUNCTION ST_Packedness(geometry, text)'
ok 'a complete update script passes' \
  made_up_update "ALTER $scalar PARALLEL UNSAFE;" "ALTER $scalar PARALLEL SAFE;"
fails 'a forgotten property is caught' 'PARALLEL SAFE' made_up_update "ALTER $scalar PARALLEL UNSAFE;" ''
fails 'a stale comment is caught' stale made_up_update "COMMENT ON $scalar IS 'stale';" ''
fails 'a changed privilege is caught' REVOKE made_up_update "REVOKE ALL ON $scalar FROM PUBLIC;" ''
fails 'a leftover object is caught' leftover made_up_update 'CREATE TYPE leftover AS (x int);' ''
rm "$scripts"/congestion--old*

sql 'CREATE EXTENSION congestion CASCADE'
is 'every object has a comment' \
  "$(sql "SELECT identity FROM ($members) m WHERE type <> 'composite type'
          AND obj_description(objid, classid::regclass::name) IS NULL")" ''
is 'the extension has one too' \
  "$(sql "SELECT obj_description(oid, 'pg_extension') <> '' FROM pg_extension WHERE extname = 'congestion'")" t
finish
