-- The wording of errors, warnings and their hints.
\pset format unaligned
\pset tuples_only on

SELECT ST_Packedness('LINESTRING(0 0,NaN 1,2 2)');
SELECT ST_Packedness('LINESTRING(0 0,1 1)', 'radius=5');
SELECT ST_Packedness('LINESTRING(0 0,1 1)', 'tolerance=1%');
SELECT ST_Packedness('LINESTRING(0 0,1 1)', 'shape');
SELECT ST_Packedness('LINESTRING(0 0,1 1)', 'min_radius=2 max_radius=1');
SELECT ST_Packedness('LINESTRING(0 0,1 1)', 'method=quadtree max_radius=1');
SELECT ST_Packedness('LINESTRING(0 0,1 1)'::geography, 'shape=square');
SELECT ST_IsPacked('LINESTRING(0 0,1 1)', 'NaN');
SELECT ST_Congestion(geom) FROM (VALUES ('POINT(0 0)'), ('SRID=4326;POINT(0 0)')) t(geom);
SELECT ST_Congestion('POINT(0 0)', 'dims=' || dims) FROM generate_series(2, 3) dims;
SELECT ST_Congestion('LINESTRING(0 0,1 1)', -1);
SELECT ST_Congestion('LINESTRING(0 0,1 1)', 2147483648);
SELECT ST_LengthWithin('LINESTRING(0 0,1 1)', 'POINT(0 0)', -1);
SELECT ST_LengthWithin('LINESTRING(0 0,1 1)', 'POINT EMPTY', 1);
SELECT ST_LengthWithin('LINESTRING(0 0,1 1)', 'LINESTRING(0 0,1 1)', 1);
SELECT ST_LengthWithin('LINESTRING(0 0,1 1)', 'SRID=4326;POINT(0 0)', 1);
SELECT ST_LengthWithin('LINESTRING(0 0,1 1)'::geography, 'POINT(0 91)', 1);

-- Units that look wrong for tangles earn one warning a query, unless the options settle them.
SELECT count(ST_Untangle(ST_MakeLine(ST_MakePointM(i, 0, 1.7e12), ST_MakePointM(i, 1, 1.8e12))))
FROM generate_series(1, 3) i;
SELECT count(*) FROM ST_Tangles('LINESTRING M(0 0 1.7e12,1 1 1.8e12)',
                                'min_radius=0.1 max_radius=0.2 min_duration=none');
SELECT ST_Untangle('SRID=4326;LINESTRING(0 0,1 1)');
SELECT count(*) FROM ST_Tangles('SRID=9989;LINESTRING(10 50,11 50)');
SELECT count(*) FROM ST_Tangles('LINESTRING M(0 0 20,100 0 10,200 0 0)');
SELECT ST_Packedness('SRID=4326;LINESTRING Z(10 45 0,10 45 9000)', 'dims=3');

-- Several points and nothing else earn a warning. Its hint is a query, which runs as typed: two
-- vehicles go along one street, and their fixes are stored out of order.
CREATE TEMP TABLE fixes AS
SELECT vehicle, to_timestamp(i) AS time, ST_Point(i / 1e3, 0, 4326) AS geom, ST_Point(i / 1e3, 0)::geography AS geog
FROM generate_series(1, 2) vehicle, generate_series(1, 9) i ORDER BY i % 2, i;
SELECT ST_Congestion(geom) FROM fixes;
SELECT ST_Congestion(track) FROM (SELECT ST_MakeLine(geom ORDER BY time) AS track FROM fixes GROUP BY vehicle) tracks \gset
SELECT round(:st_congestion);
SELECT ST_Congestion(geog) FROM fixes;
SELECT ST_Congestion(track) FROM (SELECT ST_MakeLine(geog::geometry ORDER BY time)::geography AS track FROM fixes GROUP BY vehicle) tracks \gset
SELECT round(:st_congestion);
SELECT count(*) FROM congestion_audit('fixes', 'vehicle', 'geom', 10);

-- One point earns none, and nor do points beside a line.
SELECT ST_Congestion(geom) FROM fixes WHERE (vehicle, time) = (1, to_timestamp(1));
INSERT INTO fixes (geom) VALUES ('SRID=4326;LINESTRING(0 0,0 0)');
SELECT ST_Congestion(geom) FROM fixes;

SHOW congestion.max_memory;
SET congestion.max_memory = '64kB';
SELECT ST_Congestion('LINESTRING(0 0,1 1)') FROM generate_series(1, 10000);
RESET congestion.max_memory;
