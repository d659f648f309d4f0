-- Makes the view `points`, with a row for each fix.

CREATE TEMP VIEW points AS
SELECT *, string_to_array(others, E'\x1f', '') AS fields FROM (
  SELECT key, CASE WHEN has_parts THEN part ELSE 0 END AS part, turn, direction * arrival AS arrival,
         x, y, z, CASE WHEN abs(seconds) < 1e11 THEN to_timestamp(seconds) END AS at, others
  FROM read_fixes JOIN habits USING (key)
  UNION ALL
  SELECT key, CASE WHEN cardinality(path) > 1 THEN path[1] ELSE 0 END, NULL, number, ST_X(p.geom), ST_Y(p.geom), ST_Z(p.geom),
         CASE WHEN abs(ST_M(p.geom)) < 1e11 THEN to_timestamp(ST_M(p.geom)) END, others
  FROM shapes s, ST_DumpPoints(s.geom) WITH ORDINALITY p (path, geom, number)) fixes;

-- A height that came with the geometry gets a column like any other.
INSERT INTO columns
SELECT 0, (SELECT name FROM unnest('{height, height_of_geometry, z_of_geometry}'::text[]) name
           WHERE name NOT IN (SELECT lower(name) FROM columns) LIMIT 1), 'numeric'
WHERE EXISTS (SELECT FROM shapes WHERE ST_Zmflag(geom) >= 2) OR (SELECT has_bare_heights FROM run);
