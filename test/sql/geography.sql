-- Geography is measured with disks on the sphere, in metres.
SELECT name, round(ST_Packedness(line::geography)) AS congestion
FROM (VALUES ('across the antimeridian', 'LINESTRING(179 0,-179 0)'),
             ('there and back', 'LINESTRING(179.99 0,-179.99 0,179.99 0)'),
             ('over the pole, three times', 'LINESTRING(0 89,180 89,0 89,180 89)')) lines (name, line);

-- A disk of radius 1,000 m on the equator holds 2,000 m of each pass.
SELECT round(ST_Congestion(geog, 'min_radius=1000 max_radius=1000')) AS congestion,
       round(ST_Congestion(geog, 5)) AS with_five_passes_each,
       round(sum(ST_LengthWithin(geog, 'SRID=4326;POINT(180 0)', 1000))) AS metres
FROM (VALUES ('LINESTRING(179 0,-179 0)'::geography), ('LINESTRING(-179.5 0,179.5 0)')) passes (geog);

-- On geometry in degrees, a length that looks like metres gets one warning a query.
CREATE TEMP TABLE trips AS
SELECT id, ST_MakeLine(ST_Point(10 + i % 2 * 0.1, 50 + i * 5e-4, 4326) ORDER BY i) AS geom
FROM generate_series(1, 3) id, generate_series(0, 60) i GROUP BY id;
\pset format unaligned
\pset tuples_only on
SELECT count(ST_Packedness(geom, 'max_radius=25')) FROM trips;
SELECT count(ST_PackednessDetail(ST_SetSRID(geom, 4269), 'min_radius=10')) FROM trips;
SELECT count(ST_IsPacked(geom, 5, 'min_radius=3')) FROM trips;
SELECT ST_Congestion(geom, 'max_radius=25') > 2 FROM trips GROUP BY id;
SELECT count(*) FROM trips, ST_CongestionHotspots(geom, 1, 0, 'spacing=500');
SELECT count(*) FROM congestion_audit('trips', 'id', 'geom', 5, 'max_radius=25');
SELECT count(ST_Packedness(ST_Force3D(geom), 'dims=3')) FROM trips;
SELECT count(ST_ContinuousFrechet(ST_Force3D(geom), ST_Force3D(geom), 'dims=3')) FROM trips;
SELECT count(*) FROM trips, ST_Tangles(geom, 'min_radius=30 max_radius=300 kinds=jump');
SELECT count(ST_Untangle(geom, 'min_radius=5 max_radius=none')) FROM trips;
SELECT count(v) FROM (SELECT ST_UntangleWin(ST_StartPoint(geom), now(), 'min_radius=30 max_radius=300') OVER () v FROM trips) judged;

-- These get none.
SELECT count(ST_Packedness(ST_SetSRID(ST_Force3D(geom), 3857), 'dims=3')),
       count(ST_Packedness(geom)),
       count(ST_Untangle(geom, 'min_radius=0.0001 max_radius=0.001')),
       count(ST_Packedness(geom, 'max_radius=0.0011')),
       count(ST_Packedness('SRID=4326;LINESTRING(0 0,30 0)', 'max_radius=3')),
       count(ST_Packedness(geom::geography, 'max_radius=25')),
       count(ST_Packedness(ST_SetSRID(geom, 3857), 'max_radius=25')),
       count(ST_Packedness(ST_SetSRID(geom, 0), 'max_radius=25'))
FROM trips;

-- No result depends on whether the role can read spatial_ref_sys. In SRID 4269, which is degrees,
-- (0, 0) is no fix and 4 vertices are left. A degree of Mars's equator is 59 km.
CREATE TABLE lines AS
SELECT 'SRID=4269;LINESTRING(-0.002 0,-0.001 0,0 0,0.001 0.001,0.002 0.001)'::geometry AS on_earth,
       'SRID=104905;LINESTRING(0 0,1 0)'::geography AS on_mars;
CREATE VIEW answers AS
SELECT ST_NPoints(ST_Untangle(on_earth, 'min_radius=0.0001 max_radius=0.001')),
       round(ST_LengthWithin(on_mars, 'POINT(0 0)', 1e6) / 1000)
FROM lines;
TABLE answers;
GRANT SELECT ON answers TO PUBLIC;

-- PostGIS remembers an SRID, so this takes a new connection.
\connect
BEGIN;
CREATE ROLE regress_congestion_reader;
SAVEPOINT open;
REVOKE SELECT ON spatial_ref_sys FROM PUBLIC;
SET ROLE regress_congestion_reader;
TABLE answers;
ROLLBACK TO open;
ALTER TABLE spatial_ref_sys ENABLE ROW LEVEL SECURITY;
SET ROLE regress_congestion_reader;
TABLE answers;
SET row_security = off;
TABLE answers;
ROLLBACK;
DROP TABLE lines CASCADE;
