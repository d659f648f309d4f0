-- Makes the procedure that measures and repairs `tracks`, into `ranking` and `tangles`. A bad track stops nothing.

CREATE TEMP TABLE ranking (key int PRIMARY KEY, congestion float8, radius float8, center geometry, problem text,
                      length float8, untangled pg_temp.shape, untangled_length float8, rank bigint);
ALTER TABLE ranking ALTER untangled SET STORAGE EXTERNAL;
CREATE TEMP TABLE tangles AS SELECT 0 AS key, * FROM ST_Tangles(NULL::geometry);

-- Without Z and on the sphere, as the extension measures.
CREATE FUNCTION pg_temp.length_of(g geography) RETURNS float8
  RETURN (SELECT ST_Length(flat, false) + ST_Perimeter(flat, false)
          FROM coalesce(CASE WHEN ST_Zmflag(g::geometry) < 2 THEN g END, geography(ST_Force2D(g::geometry))) flat);
CREATE FUNCTION pg_temp.length_of(g geometry) RETURNS float8 RETURN ST_Length(g) + ST_Perimeter(g);

CREATE PROCEDURE pg_temp.measure(first_key int, last_key int)
LANGUAGE plpgsql AS $$
DECLARE
  track tracks;
  result ranking;
  options text := (SELECT run.options FROM run);
  -- Gaps are those of ST_UntangleWin, at which `clean` splits a track.
  tangle_options text := (SELECT 'nonfinite=skip max_gap=auto ' || run.tangle_options FROM run);
  unit_is_unclear boolean := (SELECT run.unit_is_unclear FROM run);
BEGIN
  FOR track IN SELECT * FROM tracks WHERE key BETWEEN first_key AND last_key LOOP
    result := NULL;
    result.key := track.key;
    BEGIN
      IF GeometryType(track.geom) ~ 'LINESTRING' AND NOT unit_is_unclear THEN
        INSERT INTO tangles SELECT track.key, * FROM ST_Tangles(track.geom, tangle_options);
        result.untangled := ST_Untangle(track.geom, tangle_options);
        result.untangled_length := pg_temp.length_of(result.untangled);
      END IF;
    EXCEPTION WHEN data_exception OR program_limit_exceeded THEN
      result.problem := SQLERRM;
    END;
    BEGIN
      SELECT congestion, radius, center INTO result.congestion, result.radius, result.center
      FROM ST_PackednessDetail(track.geom, options);
      result.length := nullif(pg_temp.length_of(track.geom), 'NaN');
    EXCEPTION WHEN data_exception OR program_limit_exceeded THEN
      result.problem := SQLERRM;
    END;
    INSERT INTO ranking SELECT (result).*;
  END LOOP;
END $$;

CREATE TEMP VIEW results AS
SELECT * FROM tracks JOIN ranking USING (key) LEFT JOIN (
  SELECT key, count(*) FILTER (WHERE kind = 'stop') AS stops, count(*) FILTER (WHERE kind = 'jump') AS jumps,
         count(*) FILTER (WHERE kind = 'replay') AS replays, count(*) FILTER (WHERE kind = 'loop') AS loops,
         count(*) FILTER (WHERE kind = 'gap') AS gaps
  FROM ranking LEFT JOIN tangles USING (key) WHERE untangled IS NOT NULL GROUP BY key) kinds USING (key);

-- Four significant digits at any scale, and whole numbers from there up.
CREATE FUNCTION pg_temp.short(x float8) RETURNS float8
  RETURN CASE WHEN x BETWEEN 1000 AND 1e15 THEN round(x) WHEN x < 'Infinity' THEN to_char(x, '9.999EEEE')::float8 END;

-- M as a time, where it can be Unix seconds.
CREATE FUNCTION pg_temp.time_of(m float8) RETURNS timestamptz
  RETURN CASE WHEN abs(m) BETWEEN 1e7 AND 1e10 THEN to_timestamp(m) END;

-- Flat, without what is not finite. A point is a line of no length, and a polygon its rings.
CREATE FUNCTION pg_temp.lines(g geometry) RETURNS geometry
  RETURN CASE WHEN GeometryType(g) ~ 'LINESTRING' AND ST_Length(g) < 'Infinity' THEN ST_Multi(ST_Force2D(g))
  ELSE (SELECT ST_Collect(line ORDER BY part) FROM (
    SELECT path[:cardinality(path) - 1] AS part,
           ST_MakeLine(array_agg(ST_Force2D(geom) ORDER BY path)
                       || CASE WHEN count(*) = 1 THEN array_agg(ST_Force2D(geom)) END) AS line
    FROM ST_DumpPoints(g) WHERE abs(ST_X(geom)) + abs(ST_Y(geom)) < 'Infinity' GROUP BY 1) parts) END;
