#!/usr/bin/env bash
# PostGIS and the extension in oddly named schemas, with an empty search_path: what an unprivileged
# role builds on them survives dump and restore, and any names that the role defines.
source "$(dirname "$0")/../tap.sh"
use_cluster -c search_path=

gis='"Geo-Data 2"'
ours='"Traffic Jam.v1"'
sql "CREATE SCHEMA $gis; CREATE EXTENSION postgis SCHEMA $gis;
     CREATE SCHEMA $ours; CREATE EXTENSION congestion SCHEMA $ours;
     CREATE ROLE analyst LOGIN; GRANT USAGE ON SCHEMA $gis, $ours TO analyst;
     CREATE SCHEMA work AUTHORIZATION analyst"
export PGUSER=analyst

# A straight track has congestion 2, and five passes over it 10. Disks on the globe agree.
sql <<SQL
CREATE TABLE work.tracks (
  id int,
  geom $gis.geometry CHECK ($ours.ST_IsPacked(geom, 20)),
  geog $gis.geography GENERATED ALWAYS AS (geom::$gis.geography) STORED,
  packedness float8 GENERATED ALWAYS AS ($ours.ST_Packedness(geom)) STORED);
CREATE INDEX by_packedness ON work.tracks ($ours.ST_Packedness(geog, 'tolerance=0.001'));
INSERT INTO work.tracks (id, geom) VALUES
  (1, 'SRID=4326;LINESTRING(0 0,1 0)'), (2, 'SRID=4326;LINESTRING(0 0,1 0,0 0,1 0,0 0,1 0)');
SQL
for column in geom geog; do
  sql <<SQL
CREATE MATERIALIZED VIEW work.by_$column AS SELECT
  (SELECT round($ours.ST_Congestion($column)) FROM work.tracks) AS aggregate,
  (SELECT round(($ours.ST_CongestionDetail($column, 'effort=2')).congestion) FROM work.tracks) AS detail,
  round($ours.ST_Packedness($column)) AS scalar,
  round(($ours.ST_PackednessDetail($column)).congestion) AS scalar_detail,
  $ours.ST_IsPacked($column, 5) AS packed,
  (SELECT round(congestion) FROM $ours.ST_CongestionHotspots($column, 1)) AS hotspot,
  (SELECT string_agg(a.id, ',') FROM $ours.congestion_audit('work.tracks', 'id', '$column', 5) a) AS audit,
  round($ours.ST_Packedness('LINESTRING(0 0,1 0)')) AS literal,
  (SELECT count(*) FROM $ours.ST_Tangles($gis.ST_SetSRID($ours.ST_Untangle(geog)::$gis.geometry, 3857))) AS tangles
FROM work.tracks WHERE id = 2;
SQL
done

expected=$'12|12|10|10|f|10|2|2|0\n12|12|10|10|f|10|2|2|0'
refreshed() {
  sql 'REFRESH MATERIALIZED VIEW work.by_geom; REFRESH MATERIALIZED VIEW work.by_geog;
       TABLE work.by_geom UNION ALL TABLE work.by_geog' 2>&1
}
is 'an unprivileged role can use every function' "$(refreshed)" "$expected"

# Two days of a van that circles, with a jump, a replay and a leap, so that all of the job's SQL runs.
sql <<'SQL'
CREATE TABLE work.fixes AS
SELECT 1 AS fleet, 'van'::varchar AS van, timestamp '2025-01-01 23:00' + i * interval '10 s' AS at,
       5 + sin(i / 3.0) / 700 + (i = 500 OR i > 600)::int AS lon, 50 + cos(i / 3.0) / 1100 AS lat
FROM generate_series(0, 720) i, generate_series(1, 1 + (i = 400)::int);
SQL
job_results() {
  sql "CALL $ours.congestion_refresh('work.fixes', 'fleet,van', 'at', 'lon,lat', 'work.daily', time_zone => 'Etc/UTC');
       INSERT INTO work.daily (track, day, fixes) VALUES ('gone', '2025-01-02', 1);
       SET client_min_messages = warning;
       CALL $ours.congestion_refresh('work.fixes', 'fleet,van', 'at', 'lon,lat', 'work.daily', since => '2025-01-02Z');
       SELECT jumps, replays, gaps, alarm, problem FROM work.daily ORDER BY day; DROP TABLE work.daily" 2>&1
}
judged=$'0|0|0|knot|\n1|1|1|leap|'
is 'and run the job' "$(job_results)" "$judged"

restore_plain() { pg_dump postgres | sql - -d plain; }
restore_custom() { pg_dump -Fc postgres | pg_restore --exit-on-error -d custom; }
for format in plain custom; do
  createdb -U postgres "$format"
  PGUSER=postgres ok "a $format dump restores" "restore_$format"
  export PGDATABASE=$format
  is "$format: the materialized views refresh" "$(refreshed)" "$expected"
  is "$format: the generated column is computed" \
    "$(sql "INSERT INTO work.tracks (id, geom) VALUES (3, 'SRID=4326;LINESTRING(0 0,1 0,0 0)');
            SELECT round(packedness) FROM work.tracks ORDER BY id")" $'2\n10\n4'
  query="SELECT id FROM work.tracks WHERE $ours.ST_Packedness(geog, 'tolerance=0.001') > 5"
  like "$format: the index is used" "$(sql "SET enable_seqscan = off; EXPLAIN $query")" by_packedness
  is "$format: and right" "$(sql "SET enable_seqscan = off; $query")" 2
  fails "$format: the constraint holds" 23514 sql "INSERT INTO work.tracks (id, geom)
    SELECT 4, $gis.ST_Collect(geom) FROM work.tracks, generate_series(1, 5)"
  export PGDATABASE=postgres
done

# The role gives its own failing twin to every function and operator that it can, and shadows the
# types. It puts them first in its search_path, even before pg_catalog.
sql <<SQL
CREATE FUNCTION work.twin() RETURNS boolean LANGUAGE plpgsql AS 'BEGIN RAISE ''captured''; END';
DO \$\$
DECLARE
  command text;
BEGIN
  FOR command IN
    SELECT format('CREATE FUNCTION work.%I(%s) RETURNS boolean RETURN work.twin()', proname,
                  oidvectortypes(proargtypes))
    FROM pg_proc WHERE pronamespace IN ('pg_catalog'::regnamespace, '$gis'::regnamespace, '$ours'::regnamespace)
    UNION ALL
    SELECT format('CREATE FUNCTION work.operator_%s(%s, %s) RETURNS boolean RETURN work.twin();
                   CREATE OPERATOR work.%s (LEFTARG = %2\$s, RIGHTARG = %3\$s, FUNCTION = work.operator_%1\$s)',
                  oid, oprleft::regtype, oprright::regtype, oprname)
    FROM pg_operator WHERE oprkind = 'b'
    UNION ALL
    SELECT format('CREATE DOMAIN work.%I AS boolean CHECK (work.twin())', name)
    FROM unnest('{geometry,geography,congestion_detail,text,bytea,float8,name,regclass}'::text[]) name
  LOOP
    BEGIN
      EXECUTE command;
    EXCEPTION WHEN invalid_function_definition OR feature_not_supported THEN NULL; -- pseudo-types
    END;
  END LOOP;
END \$\$;
SQL
export PGOPTIONS='-c search_path=work,pg_catalog'
fails 'the twins do capture a bare function name' captured sql "SELECT ST_SRID(geom) FROM tracks"
fails 'and an operator' captured sql "SELECT 1 > 2"
is 'but no name that the extension uses' "$(refreshed)" "$expected"
is 'nor one of the job' "$(job_results)" "$judged"

# An overload with exact types beats a looser one of pg_catalog, wherever it is on the path. These go
# into the role's schema, and also into those of PostGIS and the extension.
unset PGOPTIONS
sql - -U postgres <<SQL
DO \$\$
DECLARE
  types regtype[] := '{int4, int8, float8, numeric, text, date, timestamptz, interval, bool}'::regtype[]
                     || '{text[], int4[], timestamptz[], uuid}' || ARRAY['$gis.geometry', '$gis.geography', '$gis.geometry[]', '$gis.geography[]']::regtype[];
  command text;
BEGIN
  FOR command IN
    SELECT format('CREATE FUNCTION %s.%I(%s) RETURNS boolean RETURN work.twin()', schema, name, type)
    FROM unnest(ARRAY['work', '$gis', '$ours']) schema, unnest(types) type,
         unnest('{count, sum, min, max, abs, lag, unnest, array_agg, cardinality, num_nonnulls}'::text[]) name
    WHERE to_regprocedure(format('%s.%I(%s)', schema, name, type)) IS NULL
    UNION ALL
    SELECT format('CREATE OR REPLACE FUNCTION work.looser(%2\$s, %3\$s) RETURNS boolean RETURN work.twin();
                   CREATE OPERATOR %1\$s.%4\$s (LEFTARG = %2\$s, RIGHTARG = %3\$s, FUNCTION = work.looser)', schema, a, b, name)
    FROM unnest(ARRAY['work', '$gis', '$ours']) schema, unnest(types[:9]) a, unnest(types[:9]) b,
         unnest('{=, <>, <, >, <=, >=, +, -, *, /, ||}'::text[]) name
    WHERE to_regoperator(format('%s.%s(%s, %s)', schema, name, a, b)) IS NULL
  LOOP
    EXECUTE command;
  END LOOP;
END \$\$;
SQL
export PGOPTIONS='-c search_path=pg_catalog,work'
fails 'an overload does capture a looser call' captured sql 'SELECT 1::float8 > 0'
is 'but none of the audit' "$(refreshed)" "$expected"
is 'or of the job' "$(job_results)" "$judged"
finish
