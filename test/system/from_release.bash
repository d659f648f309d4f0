# shellcheck shell=bash
# Sourced with $release and $commit set. What users stored with a real build of that release works
# after the update, and after a restore.
source "$(dirname "$0")/../tap.sh"
source test/extension.sh

old=$PWD/build/released/${release:?}
if [[ ! -d $old/installed ]]; then
  if ! git cat-file -e "${commit:?}" 2>/dev/null; then
    skip "the update from $release" 'this copy has no git history to build it from'
    finish
  fi
  rm -rf "$old" && mkdir -p "$old"
  git archive "$commit" | tar -xC "$old"
  # PGXS's own flags would add debugging information, which is a third of the time.
  MAKEFLAGS='' make -s -C "$old" install DESTDIR="$old/partial" WERROR= CXXFLAGS= >&2
  mv "$old/partial" "$old/installed"
fi
use_cluster --from "$old/installed" --create

for script in "$old"/sql/congestion--*; do
  ok "${script##*/} is as it was released" diff "$script" sql/
done
version="SELECT extversion FROM pg_extension WHERE extname = 'congestion'"
is 'the old release is installed' "$(sql "$version")" "$release"
createdb bare
sql 'CREATE EXTENSION congestion CASCADE' -d bare 2>/dev/null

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
stale=(by_condition by_operator by_value by_wrappers)
has_tangles=$(sql "SELECT to_regprocedure('ST_Untangle(geometry, text)') IS NOT NULL")
if [[ $has_tangles == t ]]; then
  stale=(by_condition by_distance by_operator by_repair by_value by_wrappers)
  # Twenty steps of 100 m, of which the tenth fix is 50 km off.
  sql <<'END'
CREATE TABLE drives (geom geometry, repaired geometry GENERATED ALWAYS AS (ST_Untangle(geom)) STORED);
INSERT INTO drives SELECT ST_MakeLine(ST_MakePointM(100 * i, 5e4 * (i = 10)::int, 10 * i) ORDER BY i)
FROM generate_series(0, 20) i;
CREATE INDEX by_repair ON drives (ST_Length(ST_Untangle(geom)));
CREATE INDEX by_distance ON drives (ST_ContinuousFrechet(geom, repaired));
CREATE INDEX by_stored_repair ON drives USING gist (repaired);
CREATE VIEW judged AS
SELECT ST_Length(repaired), kind, first_vertex, (SELECT count(*) FROM ST_CongestionTiles(repaired, 1e4, 1)) AS tiles
FROM drives d, ST_Tangles(d.geom);
END
fi
has_job=$(sql "SELECT to_regproc('congestion_refresh') IS NOT NULL")
job="CALL congestion_refresh('fixes', 'van', 'at', 'point', 'daily')"
if [[ $has_job == t ]]; then
  # A drive of 900 m, which is stored twice. The job does not own its target.
  sql <<END
CREATE TABLE fixes AS SELECT 'van'::varchar(5) AS van, to_timestamp(10 * i) AS at, ST_Point(100 * i, 0, 32631) AS point
FROM generate_series(0, 9) i, generate_series(1, 2);
$job;
CREATE VIEW mileage AS SELECT * FROM daily;
CREATE ROLE nightly;
GRANT SELECT, INSERT, UPDATE, DELETE ON fixes, daily TO nightly;
END
fi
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
  if [[ $has_tangles == t ]]; then is "$1, repairs and tiles are there" "$(sql 'TABLE judged')" '2000|jump|11|4'; fi
}

# check_job WHEN ROLE
check_job() {
  if [[ $has_job != t ]]; then return; fi
  is "$1, the job's target carries on under its view, and has the alarms" \
    "$(sql "SET ROLE $2; $job; RESET ROLE; SELECT m.length, alarm FROM mileage m JOIN daily USING (track)")" '900|replay'
}

MAKEFLAGS='' make -s install DESTDIR="$CLUSTER_ROOT" >/dev/null
check_stored 'with the new files alone'
if [[ $has_job == t ]]; then fails 'but the job asks for the update' '55000: .*HINT: .*ALTER EXTENSION' sql "$job"; fi

sql 'ALTER EXTENSION congestion UPDATE' 2>"$scratch/warnings"
is 'the update reaches this release' "$(sql "$version")" \
  "$(sed -n "s/^default_version *= *'\(.*\)'/\1/p" congestion.control)"
is 'it names each index that needs REINDEX, once, and no other' \
  "$(sed -nE 's/^WARNING: .*index (.*) needs REINDEX$/\1/p' "$scratch/warnings" | paste -sd ' ')" \
  "\"Odd one\".\"it's 100%\" ${stale[*]/#/public.}"
ok 'its hints can be run' sql "$(sed -n 's/^HINT: *Run: //p' "$scratch/warnings")"
ok 'after which every index agrees with its table' sql \
  "SELECT bt_index_check(indexrelid, heapallindexed => true) FROM pg_index WHERE indrelid = 'tracks'::regclass"
check_stored 'after the update'
check_job 'after the update' nightly

createdb fresh
sql 'CREATE EXTENSION congestion CASCADE' -d fresh 2>/dev/null
sql 'ALTER EXTENSION congestion UPDATE' -d bare
ok 'the updated extension equals a fresh one' \
  diff <(PGDATABASE=fresh describe_extension) <(PGDATABASE=bare describe_extension)

createdb restored
export PGDATABASE=restored
is 'a dump of the old release restores without a warning' \
  "$(sql - -f "$scratch/dump.sql" -o /dev/null 2>&1)" ''
check_stored 'after the restore'
check_job 'after the restore' postgres
finish
