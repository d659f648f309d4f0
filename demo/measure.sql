-- Measures and repairs each of `tracks`, into `ranking` and `tangles`. A bad track stops nothing.

SELECT coalesce(min(pg_typeof(geom)::text), 'geometry') AS type,
       bool_and(ST_SRID(geom) = 0 AND Box2D(geom::geometry) @ ST_MakeEnvelope(-360, -90, 360, 90)) IS TRUE
         AND :'tangle_options' !~* 'radius' AS unit_is_unclear
FROM tracks \gset

-- Bad options are the run's fault and no track's.
SELECT ST_Packedness('POINT(0 0)':::type, :'options') AS tried,
       ST_Untangle('POINT EMPTY':::type, :'tangle_options') AS tried_too \gset

CREATE TABLE ranking (key int PRIMARY KEY, congestion float8, radius float8, center geometry, problem text,
                      length float8, untangled :type, untangled_length float8, rank bigint);
CREATE TABLE tangles AS SELECT 0 AS key, * FROM ST_Tangles(NULL::geometry);

-- On the sphere, as the extension measures.
CREATE FUNCTION pg_temp.length_of(g geography) RETURNS float8 RETURN ST_Length(g, false) + ST_Perimeter(g, false);
CREATE FUNCTION pg_temp.length_of(g geometry) RETURNS float8 RETURN ST_Length(g) + ST_Perimeter(g);

CREATE PROCEDURE pg_temp.measure(options text, tangle_options text, unit_is_unclear boolean)
LANGUAGE plpgsql AS $$
DECLARE
  track tracks;
  result ranking;
  total bigint := (SELECT count(*) FROM tracks);
  done bigint := 0;
  reported timestamptz := clock_timestamp();
BEGIN
  FOR track IN SELECT * FROM tracks LOOP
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
    done := done + 1;
    IF clock_timestamp() > reported + interval '2 s' THEN
      RAISE NOTICE 'Measured % of % tracks.', done, total;
      reported := clock_timestamp();
    END IF;
  END LOOP;
END $$;

SET client_min_messages = notice;
CALL pg_temp.measure(:'options', 'nonfinite=skip ' || :'tangle_options', :'unit_is_unclear');
SET client_min_messages = warning;

UPDATE ranking r SET rank = ranked.rank
FROM (SELECT key, row_number() OVER (ORDER BY congestion DESC NULLS LAST, key) AS rank FROM ranking) ranked
WHERE r.key = ranked.key;

CREATE VIEW results AS
SELECT * FROM tracks JOIN ranking USING (key) LEFT JOIN (
  SELECT key, count(*) FILTER (WHERE kind = 'stop') AS stops, count(*) FILTER (WHERE kind = 'jump') AS jumps,
         count(*) FILTER (WHERE kind = 'replay') AS replays, count(*) FILTER (WHERE kind = 'loop') AS loops
  FROM ranking LEFT JOIN tangles USING (key) WHERE untangled IS NOT NULL GROUP BY key) kinds USING (key);

-- Four significant digits at any scale, and whole numbers from there up.
CREATE FUNCTION pg_temp.short(x float8) RETURNS float8
  RETURN CASE WHEN x BETWEEN 1000 AND 1e15 THEN round(x) WHEN x < 'Infinity' THEN to_char(x, '9.999EEEE')::float8 END;

-- M as a time, where it can be Unix seconds.
CREATE FUNCTION pg_temp.time_of(m float8) RETURNS timestamptz
  RETURN CASE WHEN abs(m) BETWEEN 1e7 AND 1e10 THEN to_timestamp(m) END;
