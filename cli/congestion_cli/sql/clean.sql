-- Writes `cleaned`: the fixes in order with their verdicts, and then the rows that were left out.

\if :unit_is_unclear
  DO $$ BEGIN
    RAISE 'the tracks have no SRID and could be in degrees' USING HINT = 'If they are longitude and latitude, add '
      '--srid 4326. If not, give their scale, as in --tangle-options min_radius=10,max_radius=100.';
  END $$;
\endif
SELECT CASE WHEN :wants_degrees AND :srid <> 0 THEN 4326 ELSE :srid END AS out_srid \gset
COPY (SELECT :out_srid, :'type' = 'geography' OR :out_srid = 4326, name, type
      FROM (SELECT) one LEFT JOIN columns ON true ORDER BY position) TO STDOUT (FORMAT csv) \g layout

CREATE FUNCTION pg_temp.written(g geometry) RETURNS geometry STABLE
  RETURN CASE WHEN :out_srid = :srid THEN g ELSE ST_Transform(g, :out_srid) END;

-- A track in which some fix lacks a time is judged by its order alone, and part by part.
CREATE TEMP TABLE untimed AS SELECT DISTINCT key FROM points WHERE at IS NULL;
ANALYZE untimed;
COPY (
  WITH timed AS (
    SELECT *, 0 AS piece, at AS moment, :'tangle_options' AS options FROM points WHERE key NOT IN (TABLE untimed)
    UNION ALL
    SELECT *, part, to_timestamp(row_number() OVER (PARTITION BY key ORDER BY part, turn, arrival)),
           :'tangle_options' || ' min_duration=none max_speed=none'
    FROM points WHERE key IN (TABLE untimed)),
  judged AS (
    SELECT track, key, piece, moment, arrival, at, x, y, z, fields,
           ST_UntangleWin(ST_SetSRID(ST_MakePoint(x, y), :srid):::type, moment, options)
             OVER (PARTITION BY key, piece ORDER BY moment, arrival) AS v
    FROM timed JOIN sources USING (key)),
  placed AS (
    SELECT *, CASE WHEN (v).kind <> 'invalid'
                   THEN pg_temp.written(coalesce((v).geom::geometry, ST_SetSRID(ST_MakePoint(x, y), :srid))) END AS place
    FROM judged WHERE :keep_dropped OR (v).geom IS NOT NULL ORDER BY key, piece, moment, arrival OFFSET 0)
  SELECT track, piece, at, ST_X(place), ST_Y(place), z, (v).kind, (v).trip, (v).gap IS NOT NULL :others FROM placed
  UNION ALL
  SELECT CASE id WHEN '' THEN file ELSE id END, 0, NULL, NULL, NULL, z, 'invalid', NULL, false :others
  FROM left_out, string_to_array(others, E'\x1f', '') fields, CAST(NULL AS float8) z WHERE :keep_dropped
) TO STDOUT (FORMAT csv) \g cleaned
