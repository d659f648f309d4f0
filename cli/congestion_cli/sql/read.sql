-- Brings `read_fixes` and `shapes` into one system, and says what was left out. The domain `shape` is
-- then geometry or geography.

UPDATE read_tracks SET id = '' WHERE id IS NULL;

-- A track goes by its id, and by its file too where another file has that id. `track` is unique.
CREATE TEMP TABLE sources AS
SELECT *, id || CASE WHEN count(*) OVER (PARTITION BY id) > 1
                     THEN format(' (%s)', row_number() OVER (PARTITION BY id ORDER BY key)) ELSE '' END AS track
FROM (SELECT key, file, as_written,
             CASE WHEN id = '' THEN file WHEN min(file) OVER same = max(file) OVER same THEN id
                  ELSE file || ': ' || id END AS id
      FROM read_tracks WINDOW same AS (PARTITION BY id)) named;
ALTER TABLE sources ADD PRIMARY KEY (key);
CREATE TEMP TABLE systems AS
SELECT srid, proj4text ~ '\+proj=longlat' AS is_lonlat,
       proj4text ~ '\+units=m( |$)' AND proj4text !~ '\+proj=(merc|eqc)' AS is_true_to_metres
FROM spatial_ref_sys;
ANALYZE sources, systems, read_fixes, read_shapes;

CREATE FUNCTION pg_temp.off_the_globe() RETURNS text
  RETURN 'off the globe: X is longitude and Y latitude, in degrees, unless --srid says otherwise';

-- A fix without a time has no place among others that have, and alone is a row of totals.
WITH counts AS (SELECT key, count(*) AS fixes, count(turn) AS ordered FROM read_fixes GROUP BY key),
ordered AS (
  SELECT key FROM (SELECT *, sum(ordered) OVER (PARTITION BY file) AS in_file FROM counts JOIN sources USING (key)) c
  WHERE ordered > 0 OR fixes = 1 AND in_file > 0),
dropped AS (
  DELETE FROM read_fixes
  WHERE (abs(y) > 90 OR abs(x) > 360) AND srid IN (SELECT srid FROM systems WHERE is_lonlat)
     OR turn IS NULL AND key IN (TABLE ordered)
  RETURNING *)
INSERT INTO left_out
SELECT file, line, id, CASE WHEN is_lonlat AND (abs(y) > 90 OR abs(x) > 360) THEN pg_temp.off_the_globe() ELSE 'no time' END, others
FROM dropped JOIN sources USING (key) LEFT JOIN systems USING (srid);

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

CREATE TEMP TABLE shapes AS
SELECT key, line, as_written, others, problem,
       CASE WHEN m_is_time THEN geom WHEN ST_Zmflag(geom) >= 2 THEN ST_Force3DZ(geom) ELSE ST_Force2D(geom) END AS geom
FROM read_shapes JOIN sources USING (key), pg_temp.parse(text, srid);
UPDATE shapes SET problem = pg_temp.off_the_globe()
WHERE problem IS NULL AND ST_SRID(geom) IN (SELECT srid FROM systems WHERE is_lonlat)
  AND (ST_YMin(geom) < -90 OR ST_XMin(geom) < -360 OR ST_YMax(geom) BETWEEN 90.000001 AND 'Infinity'
       OR ST_XMax(geom) BETWEEN 360.000001 AND 'Infinity');

-- One system for all. Lengths must be metres, so feet, Mercator and mixtures go onto the globe.
CREATE TEMP TABLE in_use AS
SELECT DISTINCT key, srid, false AS as_written FROM read_fixes
UNION ALL SELECT key, ST_SRID(geom), as_written FROM shapes WHERE problem IS NULL;
CREATE TEMP TABLE moving AS
WITH used AS (SELECT srid, bool_and(as_written) AS as_written FROM in_use WHERE srid <> 0 GROUP BY srid)
SELECT srid, is_lonlat IS NULL AS is_unknown FROM used LEFT JOIN systems USING (srid)
WHERE NOT as_written AND srid <> 4326 AND ((SELECT count(*) > 1 FROM used) OR (is_lonlat OR is_true_to_metres) IS NOT TRUE);
DO $$ BEGIN
  IF EXISTS (SELECT FROM moving WHERE is_unknown) THEN
    RAISE 'PostGIS does not know SRID %', (SELECT min(srid) FROM moving WHERE is_unknown)
      USING HINT = 'Give an EPSG code with --srid, or --srid 0 for the plane.';
  END IF;
END $$;
UPDATE read_fixes SET (x, y, srid) = (SELECT ST_X(p), ST_Y(p), 4326 FROM ST_Transform(ST_SetSRID(ST_Point(x, y), srid), 4326) p)
WHERE srid IN (SELECT srid FROM moving);
UPDATE shapes SET geom = ST_Transform(geom, 4326)
WHERE problem IS NULL AND NOT as_written AND ST_SRID(geom) IN (SELECT srid FROM moving);
UPDATE in_use SET srid = 4326 WHERE NOT as_written AND srid IN (SELECT srid FROM moving);

UPDATE run SET srid = (SELECT coalesce(mode() WITHIN GROUP (ORDER BY srid), 0) FROM in_use);
UPDATE run SET on_globe = srid IN (SELECT srid FROM systems WHERE is_lonlat);
ANALYZE run;
DO $$ BEGIN
  EXECUTE format('CREATE DOMAIN pg_temp.shape AS %s', (SELECT CASE WHEN on_globe THEN 'geography' ELSE 'geometry' END FROM run));
  -- Bad options are the run's fault and no track's. A load has none, and may lack the extension.
  IF (SELECT options || tangle_options <> '' FROM run) THEN
    PERFORM ST_Packedness('POINT(0 0)'::pg_temp.shape, options), ST_Untangle('POINT EMPTY'::pg_temp.shape, tangle_options) FROM run;
  END IF;
END $$;

WITH fixes AS (DELETE FROM read_fixes WHERE srid <> (SELECT srid FROM run) RETURNING key, line, srid, NULL::text AS problem, others),
lines AS (DELETE FROM shapes WHERE problem IS NOT NULL OR ST_SRID(geom) <> (SELECT srid FROM run)
          RETURNING key, line, ST_SRID(geom), problem, others)
INSERT INTO left_out
SELECT file, line, id, coalesce(problem, format('SRID %s, where most lines have %s', srid, (SELECT srid FROM run))), others
FROM (TABLE fixes UNION ALL TABLE lines) dropped JOIN sources USING (key);

-- Where a file has the newest fix first, so have its fixes of equal time. Parts that are mostly
-- single fixes are a writer's habit, and no breaks in the track.
CREATE TEMP TABLE habits AS
SELECT key, count(*) AS fixes, count(seconds) AS timed,
       CASE WHEN corr(turn, arrival) < -0.5 THEN -1 ELSE 1 END AS direction,
       count(*) >= 2 * (max(part) - min(part) + 1) OR count(*) <= 2 AS has_parts,
       max(greatest(abs(x) / 360, abs(y) / 90)) <= 1 AS fits_the_globe
FROM read_fixes GROUP BY key;
ANALYZE habits, shapes;

CREATE TEMP TABLE counts AS
SELECT count(*) AS tracks, coalesce(sum(fixes), 0) AS fixes, bool_and(fits_the_globe) AS fit_the_globe
FROM (SELECT fixes, fits_the_globe FROM habits
      UNION ALL SELECT ST_NPoints(geom), Box2D(geom) @ ST_MakeEnvelope(-360, -90, 360, 90) FROM shapes) tracks;
-- A row whose position is empty is no sign of a wrong reading, and nor are a few titles and totals.
UPDATE run
SET unit_is_unclear = (srid = 0 AND fit_the_globe AND tangle_options !~* 'radius') IS TRUE,
    leaves_out_many = (SELECT count(*) > greatest(10, fixes / 4) FROM left_out WHERE problem <> 'no position')
FROM counts;

SELECT format(E'\nTracks: %s. Fixes: %s. Rows left out: %s.', tracks, fixes, (SELECT count(*) FROM left_out)) FROM counts;
SELECT 'Left out (at most 10 are shown):' WHERE EXISTS (TABLE left_out);
SELECT right(file, 30) AS file, line, left(id, 30) AS id, left(problem, 140) AS problem
FROM left_out ORDER BY left_out.file, line LIMIT 10;
