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
finish
