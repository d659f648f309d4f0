-- ST_Congestion. One pass along a street scores 2. A value may be up to 1% low, so it is rounded.
CREATE TEMP TABLE tracks (id int, fleet text, geom geometry);
INSERT INTO tracks VALUES
    (1, 'buses', 'LINESTRING(0 0,900 0)'),
    (2, 'buses', 'LINESTRING(200 0,700 0)'),
    (3, 'vans', 'LINESTRING(400 0,1200 0,400 0,1200 0)'),
    (4, 'vans', 'LINESTRING(0 5000,0 6000)'),
    (5, 'parked', 'LINESTRING(5 5,5 5)'),
    (6, 'unknown', NULL);

-- Five passes share the street from 400 to 700.
SELECT round(ST_Congestion(geom)) AS congestion FROM tracks;
SELECT fleet, round(ST_Congestion(geom)) AS congestion FROM tracks GROUP BY fleet ORDER BY fleet;
SELECT id, round(ST_Congestion(geom) OVER (ORDER BY id)) AS so_far FROM tracks ORDER BY id;

-- The detail has a bracket round the true value, and the place.
CREATE TEMP TABLE worst AS SELECT (ST_CongestionDetail(geom)).* FROM tracks;
SELECT 10 BETWEEN congestion - 1e-9 AND upper_bound + 1e-9 AS holds, converged, segments,
       ST_X(center) BETWEEN 400 AND 700 AS on_the_street, round(length / radius) AS length_by_radius,
       round(ST_Area(geom) / radius ^ 2) AS area_by_radius_squared
FROM worst;

-- Which rows made the score. The line that goes to and fro counts three times.
SELECT id, round(ST_LengthWithin(tracks.geom, center, radius) / radius) AS share FROM tracks, worst ORDER BY id;
SELECT abs(sum(ST_LengthWithin(tracks.geom, center, radius)) / length - 1) < 1e-9 AS adds_up
FROM tracks, worst GROUP BY length;

-- A square includes its sides. A disk of radius 5 cuts a chord of 8 from a line that is 3 away.
SELECT round(ST_LengthWithin('LINESTRING(-9 1,9 1)', 'POINT(0 0)', 1)::numeric, 9) AS along_a_side,
       round(ST_LengthWithin('LINESTRING(-9 3,9 3)', 'POINT(0 0)', 5, 'shape=disk tolerance=0.1')::numeric, 9) AS chord,
       round(ST_LengthWithin('LINESTRING Z(0 0 -9,0 0 9)', 'POINT Z(0 0 1)', 2, 'dims=3')::numeric, 9) AS upright,
       ST_LengthWithin('LINESTRING(0 0,1 0,NaN 0)', 'POINT(0 0)', 9, 'nonfinite=skip spacing=5') AS finite_part,
       ST_LengthWithin('LINESTRING EMPTY', 'POINT(0 0)', 1) AS empty,
       ST_LengthWithin('LINESTRING(0 0,1 0)', NULL, NULL) IS NULL AS no_place;

-- Rows with a count. One with 0 or NULL is skipped.
CREATE TEMP TABLE roads (traffic bigint, geom geometry);
INSERT INTO roads VALUES
    (7, 'LINESTRING(0 0,900 0)'), (5, 'LINESTRING(200 0,700 0)'),
    (0, 'LINESTRING(0 0,900 0,0 0)'), (NULL, 'LINESTRING(0 0,900 0,0 0)');
SELECT round(ST_Congestion(geom, traffic)) AS squares, round(ST_Congestion(geom, traffic, 'shape=disk')) AS disks,
       (ST_CongestionDetail(geom, traffic)).segments
FROM roads;
SELECT ST_Congestion(geom, traffic) IS NULL AS no_traffic FROM roads WHERE traffic = 0;
SELECT round(ST_Congestion('LINESTRING(0 0,1 0)', 2147483647) / 2147483647) AS by_greatest_count
FROM generate_series(1, 10);

-- A bare literal or NULL in second place is the options.
SELECT round(ST_Congestion('LINESTRING(0 0,1 1)', 'shape=disk')) AS disk,
       round(ST_Congestion('LINESTRING(0 0,1 0)', NULL)) AS defaults,
       round(ST_Congestion('LINESTRING(0 0,1 0)'::geography, NULL)) AS on_the_globe;

-- The same for one value, without GROUP BY.
SELECT id, round(ST_Packedness(geom)) AS packedness, ST_IsPacked(geom, 5) AS packed FROM tracks ORDER BY id;
SELECT round(congestion) AS ring FROM ST_PackednessDetail('POLYGON((0 0,1 0,1 1,0 1,0 0))');
