#!/usr/bin/env bash
# What users stored with a real build of 0.1.0 works after the update, and after a restore.
source "$(dirname "$0")/../tap.sh"

commit=96754bb0ba4cf784cd9777ac07064e8f298c3a12
old=$PWD/build/released/0.1.0
if [[ ! -d $old/installed ]]; then
  if ! git cat-file -e $commit 2>/dev/null; then
    pass '# SKIP this copy has no git history to build 0.1.0 from'
    finish
  fi
  rm -rf "$old" && mkdir -p "$old"
  git archive $commit | tar -xC "$old"
  MAKEFLAGS='' make -s -j"$(nproc)" -C "$old" install DESTDIR="$old/partial" WERROR= >&2
  mv "$old/partial" "$old/installed"
fi
use_cluster --from "$old/installed" --create

is 'the released script is unchanged' "$(diff {"$old",.}/sql/congestion--0.1.0.sql)" ''
version="SELECT extversion FROM pg_extension WHERE extname = 'congestion'"
is 'the old release is installed' "$(sql "$version")" 0.1.0

sql <test/server/backend.psql
sql <<'END'
CREATE EXTENSION amcheck;
CREATE SCHEMA "Odd one";
CREATE TABLE tracks (
  id int PRIMARY KEY,
  geom geometry CHECK (ST_IsPacked(geom, 1000)),
  packedness float8 GENERATED ALWAYS AS (ST_Packedness(geom)) STORED,
  detail congestion_detail);
INSERT INTO tracks (id, geom) SELECT i, ST_Scale(tangle(i, 50), 1e-3, 1e-3) FROM generate_series(1, 100) i;
UPDATE tracks SET detail = ST_PackednessDetail(geom);
CREATE TABLE kept AS SELECT id, packedness, detail::text FROM tracks;

CREATE VIEW fresh AS SELECT id, ST_Packedness(geom) AS packedness, ST_IsPacked(geom, 1000) AS packed,
  (SELECT congestion FROM ST_CongestionHotspots(geom, 1)) AS hotspot FROM tracks;
CREATE VIEW flagged AS SELECT * FROM congestion_audit('tracks', 'id', 'geom', 1);
CREATE MATERIALIZED VIEW whole AS SELECT (ST_CongestionDetail(geom)).congestion FROM tracks;

CREATE FUNCTION standard_body(g geometry) RETURNS float8 IMMUTABLE RETURN ST_Packedness(g);
CREATE FUNCTION "text(body"(g geometry) RETURNS float8 IMMUTABLE LANGUAGE plpgsql
  AS 'BEGIN RETURN public.standard_body (g); END';
CREATE FUNCTION outer_body(g geometry) RETURNS float8 IMMUTABLE LANGUAGE sql
  AS 'SELECT public."text(body"(g)';
CREATE OPERATOR ### (RIGHTARG = geometry, FUNCTION = standard_body);
CREATE INDEX by_value ON tracks (ST_Packedness(geom::geography));
CREATE INDEX by_condition ON tracks (id) WHERE NOT ST_IsPacked(geom, 12);
CREATE INDEX by_operator ON tracks ((### geom));
CREATE INDEX by_wrappers ON tracks (outer_body(geom));
CREATE TABLE "Odd one".t (geom geometry);
CREATE INDEX "it's 100%" ON "Odd one".t (((ST_PackednessDetail(geom)).radius));
-- These store nothing that is computed again.
CREATE INDEX by_column ON tracks (packedness);
CREATE INDEX by_stored_field ON tracks (((detail).congestion));
CREATE INDEX by_length ON tracks (ST_Length(geom));
END
whole=$(sql 'TABLE whole')
pg_dump >"$scratch/dump.sql"

# check_stored WHEN
check_stored() {
  ok "$1, stored details are whole" holds \
    'SELECT count(*) = 100 FROM tracks t JOIN kept k ON (t.id, t.detail::text) = (k.id, k.detail)'
  ok "$1, views and generated columns give the old values within tolerance" holds \
    'SELECT count(*) = 100 FROM fresh f JOIN tracks t USING (id) JOIN kept k USING (id),
       LATERAL (VALUES (greatest(f.packedness, hotspot, t.packedness, k.packedness)
                        / least(f.packedness, hotspot, t.packedness, k.packedness))) r (spread)
     WHERE packed AND spread <= 1.01'
  is "$1, the audit's view runs" "$(sql 'SELECT count(*) FROM flagged')" 100
  ok "$1, the materialized view refreshes" holds \
    "REFRESH MATERIALIZED VIEW whole; SELECT congestion / $whole BETWEEN 1 / 1.01 AND 1.01 FROM whole"
  is "$1, a new row gets its generated column" "$(sql "BEGIN; INSERT INTO tracks (id, geom)
    VALUES (0, 'LINESTRING(0 0,2 0,1 0,3 0)') RETURNING round(packedness); ROLLBACK")" 6
  fails "$1, the check holds" 23514 sql "INSERT INTO tracks (id, geom)
    SELECT 0, ST_Collect('LINESTRING(0 0,1 0)'::geometry) FROM generate_series(1, 600)"
}

MAKEFLAGS='' make -s install DESTDIR="$CLUSTER_ROOT" >/dev/null
check_stored 'with the new files alone'

sql 'ALTER EXTENSION congestion UPDATE' 2>"$scratch/warnings"
is 'the update reaches this release' "$(sql "$version")" \
  "$(sed -n "s/^default_version *= *'\(.*\)'/\1/p" congestion.control)"
is 'it names each index that needs REINDEX, and no other' \
  "$(sed -nE 's/^WARNING: .*index (.*) needs REINDEX$/\1/p' "$scratch/warnings" | paste -sd ' ')" \
  "\"Odd one\".\"it's 100%\" $(echo public.by_{condition,operator,value,wrappers})"
ok 'its hints can be run' sql "$(sed -n 's/^HINT: *Run: //p' "$scratch/warnings")"
ok 'after which every index agrees with its table' sql \
  "SELECT bt_index_check(indexrelid, heapallindexed => true) FROM pg_index WHERE indrelid = 'tracks'::regclass"
check_stored 'after the update'

createdb restored
export PGDATABASE=restored
is 'a dump of the old release restores without a warning' \
  "$(sql - -f "$scratch/dump.sql" -o /dev/null 2>&1)" ''
check_stored 'after the restore'
finish
