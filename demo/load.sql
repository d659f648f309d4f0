-- Makes `fixes` and `tracks` from the files that demo/reader wrote, and says what was left out.

SET client_min_messages = warning; -- longitudes past 180 are wrapped with a notice for each row
CREATE TEMP TABLE sources (key int PRIMARY KEY, file text, id text, srid int, as_written boolean);
CREATE TEMP TABLE read_fixes (key int, part int, arrival bigint, line bigint, x float8, y float8,
                              seconds float8, turn float8);
CREATE TEMP TABLE read_shapes (key int, line bigint, text text);
CREATE TEMP TABLE left_out (file text, line bigint, id text, problem text);
\copy sources FROM tracks
\copy read_fixes FROM fixes
\copy read_shapes FROM shapes
\copy left_out FROM left_out
ANALYZE sources, read_fixes, read_shapes;

CREATE TEMP VIEW systems AS
SELECT srid, proj4text ~ '\+proj=longlat' AS is_lonlat,
       proj4text ~ '\+units=m( |$)' AND proj4text !~ '\+proj=(merc|eqc)' AS is_true_to_metres
FROM spatial_ref_sys;

CREATE FUNCTION pg_temp.off_the_globe(g geometry) RETURNS boolean
  RETURN ST_YMin(g) < -90 OR ST_XMin(g) < -360 OR ST_YMax(g) BETWEEN 90.000001 AND 'Infinity'
    OR ST_XMax(g) BETWEEN 360.000001 AND 'Infinity';
\set off_the_globe 'off the globe: X is longitude and Y latitude, in degrees, unless SRID= says otherwise'

-- Fixes. One without a time has no place among others that have, and alone is a row of totals.
WITH ordered AS (
  SELECT key FROM read_fixes JOIN sources USING (key) GROUP BY key, file
  HAVING count(turn) > 0 OR count(*) = 1 AND file IN (SELECT file FROM read_fixes JOIN sources USING (key)
                                                      WHERE turn IS NOT NULL)),
dropped AS (
  DELETE FROM read_fixes f USING sources s LEFT JOIN systems USING (srid)
  WHERE f.key = s.key AND (is_lonlat AND (abs(y) > 90 OR abs(x) > 360)
                           OR turn IS NULL AND f.key IN (TABLE ordered))
  RETURNING file, line, id, is_lonlat AND (abs(y) > 90 OR abs(x) > 360) AS is_off)
INSERT INTO left_out
SELECT file, line, id, CASE WHEN is_off THEN :'off_the_globe' ELSE 'no time' END FROM dropped;

-- Where a file has the newest fix first, so have its fixes of equal time.
CREATE TEMP TABLE habits AS
SELECT key, count(seconds) > 0 AS is_timed,
       CASE WHEN corr(turn, arrival) < -0.5 THEN -1 ELSE 1 END AS direction
FROM read_fixes GROUP BY key;

CREATE TEMP TABLE shapes AS
SELECT key, min(line) AS line,
       ST_SetSRID(CASE WHEN count(*) = 1 THEN (array_agg(geom))[1] ELSE ST_Collect(geom ORDER BY part) END,
                  min(srid)) AS geom,
       sum(fixes)::bigint AS fixes, NULL::text AS problem
FROM (SELECT key, part, min(line) AS line, count(*) AS fixes,
             ST_MakeLine(CASE WHEN is_timed THEN ST_MakePointM(x, y, coalesce(seconds, 'NaN'))
                              ELSE ST_MakePoint(x, y) END ORDER BY turn, direction * arrival) AS run
      FROM read_fixes JOIN habits USING (key) GROUP BY key, part) parts
JOIN sources USING (key),
     -- No line has one vertex.
     LATERAL (SELECT CASE WHEN fixes = 1 THEN ST_AddPoint(run, ST_PointN(run, 1)) ELSE run END) l (geom)
GROUP BY key;

-- Whole geometry.
CREATE FUNCTION pg_temp.parse(text text, default_srid int, OUT geom geometry, OUT problem text)
LANGUAGE plpgsql AS $$
DECLARE
  hint text;
BEGIN
  geom := text;
  IF ST_SRID(geom) = 0 THEN geom := ST_SetSRID(geom, default_srid); END IF;
  IF ST_HasArc(geom) THEN geom := ST_CurveToLine(geom); END IF;
  IF ST_NPoints(geom) = 0 THEN problem := 'no fixes'; END IF;
EXCEPTION WHEN internal_error OR data_exception OR program_limit_exceeded THEN
  GET STACKED DIAGNOSTICS hint = PG_EXCEPTION_HINT;
  geom := NULL;
  problem := concat_ws(': ', SQLERRM, nullif(hint, ''));
END $$;

INSERT INTO shapes
SELECT key, line, geom, ST_NPoints(geom), problem
FROM read_shapes JOIN sources USING (key), pg_temp.parse(text, srid);

UPDATE shapes SET problem = :'off_the_globe'
WHERE problem IS NULL AND pg_temp.off_the_globe(geom)
  AND ST_SRID(geom) IN (SELECT srid FROM systems WHERE is_lonlat);

-- One system for all. Lengths must be metres, so feet, Mercator and mixtures go onto the globe.
CREATE TEMP VIEW movable AS
SELECT key, ST_SRID(geom) AS srid FROM shapes JOIN sources USING (key)
WHERE problem IS NULL AND ST_SRID(geom) <> 0 AND NOT as_written;

SELECT coalesce(min(srid), 0) AS unknown_srid, count(*) > 0 AS any_unknown
FROM movable WHERE srid NOT IN (SELECT srid FROM systems) \gset
\if :any_unknown
  SELECT format('DO $$ BEGIN RAISE %L USING HINT = %L; END $$', 'PostGIS does not know SRID ' || :unknown_srid,
                'Give an EPSG code with SRID=, or SRID=0 for the plane.') \gexec
\endif

UPDATE shapes SET geom = ST_Transform(geom, 4326)
WHERE key IN (SELECT key FROM movable)
  AND ((SELECT count(DISTINCT ST_SRID(geom)) > 1 FROM shapes WHERE problem IS NULL AND ST_SRID(geom) <> 0)
       OR ST_SRID(geom) IN (SELECT srid FROM systems WHERE NOT is_lonlat AND NOT is_true_to_metres));

SELECT coalesce(mode() WITHIN GROUP (ORDER BY ST_SRID(geom)), 0) AS srid FROM shapes WHERE problem IS NULL \gset
UPDATE shapes SET problem = format('SRID %s, where most lines have %s', ST_SRID(geom), :srid)
WHERE problem IS NULL AND ST_SRID(geom) <> :srid;

SELECT EXISTS (SELECT FROM systems WHERE srid = :srid AND is_lonlat) AS lonlat \gset
\if :lonlat
  \set type geography
  -- Geography has no triangles or polyhedral surfaces, but takes their rings as polygons.
  UPDATE shapes SET geom = (SELECT ST_Collect(ST_ForceSFS(part.geom)) FROM ST_Dump(geom) part)
  WHERE GeometryType(geom) ~ 'TIN|TRIANGLE|POLYHEDRAL|COLLECTION|CURVE|SURFACE|CIRCULAR';
\else
  \set type geometry
\endif

CREATE TABLE tracks AS
SELECT key, id, fixes, geom:::type FROM shapes JOIN sources USING (key) WHERE problem IS NULL ORDER BY key;
CREATE TABLE fixes AS
SELECT id, CASE WHEN abs(seconds) < 1e11 THEN to_timestamp(seconds) END AS at, x, y
FROM read_fixes JOIN sources USING (key);
INSERT INTO left_out
SELECT file, line, id, problem FROM shapes JOIN sources USING (key) WHERE problem IS NOT NULL;

SELECT count(*) AS track_count, coalesce(sum(fixes), 0) AS fix_count, count(*) = 0 AS none_left,
       (SELECT count(*) FROM left_out) AS skipped, EXISTS (SELECT FROM left_out) AS any_skipped
FROM tracks \gset
\echo
\echo 'Tracks:' :track_count'. Fixes:' :fix_count'. Rows left out:' :skipped'.'
\if :any_skipped
  \echo 'Left out (at most 10 are shown):'
  SELECT right(file, 30) AS file, line, left(id, 30) AS id, left(problem, 140) AS problem
  FROM left_out ORDER BY left_out.file, line LIMIT 10;
\endif
\if :none_left
  DO $$ BEGIN
    RAISE 'the file holds no tracks' USING HINT = 'docs/files.md says what can be read, and how to name the columns.';
  END $$;
\endif
