-- Makes `cleaned`: the fixes in order with their verdicts, and then the rows that were left out.

-- A track in which some fix lacks a time is judged by its order alone.
CREATE TEMP TABLE untimed AS SELECT DISTINCT key FROM points WHERE at IS NULL;
ANALYZE untimed;

CREATE TEMP TABLE cleaned AS
WITH timed AS (
  SELECT *, at AS moment, (SELECT tangle_options FROM run) AS options FROM points WHERE key NOT IN (TABLE untimed)
  UNION ALL
  SELECT *, to_timestamp(row_number() OVER (PARTITION BY key ORDER BY part, turn, arrival)),
         (SELECT tangle_options FROM run) || ' min_duration=none max_speed=none'
  FROM points WHERE key IN (TABLE untimed)),
judged AS (
  SELECT key, part, moment, arrival, at, z, others, point,
         ST_UntangleWin(point::pg_temp.shape, moment, options) OVER in_part AS v, row_number() OVER in_part = 1 AS starts_part
  FROM timed, LATERAL (SELECT ST_SetSRID(ST_MakePoint(x, y), (SELECT srid FROM run)) AS point) p
  WINDOW in_part AS (PARTITION BY key, part ORDER BY moment, arrival)),
marked AS (
  SELECT key, part, moment, arrival, at, z, others, (v).kind, (v).trip, starts_part OR (v).gap IS NOT NULL AS starts_segment,
         CASE WHEN (v).kind <> 'invalid' THEN coalesce((v).geom::geometry, point) END AS place,
         (v).trip > coalesce(max((v).trip) OVER earlier, 0) AS starts_trip
  FROM judged
  WINDOW earlier AS (PARTITION BY key, part ORDER BY moment, arrival ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING)),
-- The trips and segments of a track's parts are numbered through.
numbered AS (
  SELECT *, count(*) FILTER (WHERE starts_trip) OVER so_far AS trips, count(*) FILTER (WHERE starts_segment) OVER so_far AS segment
  FROM marked WINDOW so_far AS (PARTITION BY key ORDER BY part, moment, arrival ROWS UNBOUNDED PRECEDING))
(SELECT key, segment, track, at, place, z, string_to_array(others, E'\x1f', '') AS fields, kind,
        CASE WHEN trip IS NOT NULL THEN trips END AS trip
 FROM numbered JOIN sources USING (key) WHERE kind IN ('move', 'stop') OR (SELECT keeps_dropped FROM run)
 ORDER BY key, part, moment, arrival)
UNION ALL
SELECT NULL, NULL, coalesce(nullif(id, ''), file), NULL, NULL, NULL, string_to_array(others, E'\x1f', ''), 'invalid', NULL
FROM left_out, run WHERE keeps_dropped;

-- A spreadsheet would run text that begins like a formula.
CREATE FUNCTION pg_temp.cell(text text) RETURNS text IMMUTABLE
  RETURN CASE WHEN text ~ '^ *[-=+@\t\r]' AND text !~ '^[+-]?(\d+([.,]\d*)?|\.\d+)([eE][+-]?\d+)?$' THEN '''' || text ELSE text END;

-- GPX allows a longitude of -180, but not of 180. GDAL would drop a point whose height is NaN.
CREATE FUNCTION pg_temp.in_degrees(place geometry, z float8) RETURNS geometry LANGUAGE plpgsql IMMUTABLE AS $$
DECLARE
  point geometry := ST_Transform(place, 4326);
  lon float8 := ST_X(point) - 360 * floor(ST_X(point) / 360 + 0.5);
BEGIN
  RETURN CASE WHEN abs(z) < 'Infinity' THEN ST_MakePoint(lon, ST_Y(point), z) ELSE ST_MakePoint(lon, ST_Y(point)) END;
END $$;

-- XML has no control characters. GDAL would write text that is all in angle brackets as markup.
CREATE FUNCTION pg_temp.xml_text(text text) RETURNS text IMMUTABLE
  RETURN regexp_replace(text, '[\x01-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]|(?<=>|&gt;)$', ' ', 'g');
