-- Makes `tracks`, with a line for each.

CREATE TEMP TABLE tracks (key int PRIMARY KEY, id text, fixes bigint, geom pg_temp.shape);
ALTER TABLE tracks ALTER geom SET STORAGE EXTERNAL; -- compressing takes as long as measuring
INSERT INTO tracks
WITH parts AS (
  SELECT key, CASE WHEN has_parts THEN part END AS part, count(*) AS fixes,
         ST_MakeLine(CASE WHEN timed > 0 THEN ST_MakePointM(x, y, coalesce(seconds, 'NaN'))
                          ELSE ST_MakePoint(x, y) END ORDER BY turn, direction * arrival) AS run
  FROM read_fixes JOIN habits USING (key) GROUP BY 1, 2),
lines AS (
  SELECT key, sum(fixes)::bigint AS fixes,
         ST_SetSRID(CASE WHEN count(*) = 1 THEN (array_agg(geom))[1] ELSE ST_Collect(geom ORDER BY part) END, (SELECT srid FROM run)) AS geom
  -- No line has one vertex.
  FROM parts, LATERAL (SELECT CASE WHEN fixes = 1 THEN ST_AddPoint(run, ST_PointN(run, 1)) ELSE run END) l (geom)
  GROUP BY key
  UNION ALL
  -- Geography has no triangles or polyhedral surfaces, but takes their rings as polygons.
  SELECT key, ST_NPoints(geom),
         CASE WHEN (SELECT on_globe FROM run) AND GeometryType(geom) ~ 'TIN|TRIANGLE|POLYHEDRAL|COLLECTION|CURVE|SURFACE|CIRCULAR'
              THEN (SELECT ST_Collect(ST_ForceSFS(part.geom)) FROM ST_Dump(geom) part) ELSE geom END
  FROM shapes)
SELECT key, id, fixes, geom::pg_temp.shape FROM lines JOIN sources USING (key) ORDER BY key;
