-- The layers of the GeoPackage.

CREATE SCHEMA layers;
SELECT coalesce(max(ST_SRID(geom)), 0) AS srid FROM tracks \gset

-- Flat, without what is not finite. A point is a line of no length, and a polygon its rings.
CREATE FUNCTION pg_temp.lines(g geometry) RETURNS geometry
  RETURN CASE WHEN GeometryType(g) ~ 'LINESTRING' AND ST_Length(g) < 'Infinity' THEN ST_Multi(ST_Force2D(g))
  ELSE (SELECT ST_Collect(line ORDER BY part) FROM (
    SELECT path[:cardinality(path) - 1] AS part,
           ST_MakeLine(array_agg(ST_Force2D(geom) ORDER BY path)
                       || CASE WHEN count(*) = 1 THEN array_agg(ST_Force2D(geom)) END) AS line
    FROM ST_DumpPoints(g) WHERE abs(ST_X(geom)) + abs(ST_Y(geom)) < 'Infinity' GROUP BY 1) parts) END;

CREATE TABLE layers.tracks AS
SELECT id, fixes, length, untangled_length, congestion, rank, stops, jumps, replays, loops, problem,
       pg_temp.lines(geom::geometry)::geometry(MultiLineString, :srid) AS geom
FROM results ORDER BY rank;

CREATE TABLE layers.untangled AS
SELECT id, untangled_length AS length, pg_temp.lines(untangled::geometry)::geometry(MultiLineString, :srid) AS geom
FROM results WHERE untangled IS NOT NULL ORDER BY rank;

CREATE TABLE layers.tangles AS
SELECT id, kind, pg_temp.time_of(m_min) AS began, pg_temp.time_of(m_max) AS ended, m_min, m_max,
       part, first_vertex, last_vertex, radius, length, false_length,
       ST_Force2D(center)::geometry(Point, :srid) AS geom
FROM tangles JOIN tracks USING (key) ORDER BY key, part, first_vertex;
