-- Small inputs that are hard to prove, against a mean track of buses or of generated vehicles.

-- Two receivers 700 km apart that share an id.
CREATE TEMP TABLE braid AS
SELECT ST_MakeLine(ST_Point(10 + i % 2 * 700 / 111.2 * 0.6 + 10 * sin(i * i) / 111200,
                            i % 2 * 700 / 111.2 * 0.8 + 10 * cos(i * i * i) / 111200) ORDER BY i)::geography AS geog
FROM generate_series(1, 40) i;
CREATE TEMP TABLE zeros AS
SELECT ST_MakeLine(CASE WHEN i % 10 = 5 AND i < 150 THEN ST_Point(0, 0)
                        ELSE ST_Point(-87.65 + i * 1e-3, 41.88 + 2e-3 * sin(i / 10.0)) END ORDER BY i)::geography AS geog
FROM generate_series(0, 200) i;
CREATE TEMP TABLE staircase AS
SELECT CASE WHEN i % 3 = 0 THEN ST_Reverse(g) ELSE g END AS geom
FROM generate_series(0, 999) i,
     ST_MakeLine(ST_Point((i + 1) / 2 * 3, i / 2 * 2), ST_Point((i + 2) / 2 * 3, (i + 1) / 2 * 2)) g;
CREATE TEMP TABLE three AS SELECT 'MULTILINESTRING((1 2,-1 1),(2 1,2 2,4 2,5 0))'::geometry AS geom;
CREATE TEMP TABLE bend AS
SELECT ST_AddPoint(ST_MakeLine(ST_Point(-0.3 * i / 60, 0.002 * sin(pi() * i / 60)) ORDER BY i DESC),
                   ST_Point(2.12, 2.12))::geography AS geog
FROM generate_series(0, 60) i;
CREATE TEMP TABLE diagonal AS
SELECT ST_MakeLine(ST_MakePoint(v / 10.0, v / 10.0, v / 10.0) ORDER BY i) AS geom
FROM unnest('{0,1,-2,-5,-6,-7,-6,-1,4,7,12,14,17,21,20,24,22,21,18,21,18,22,26}'::int[]) WITH ORDINALITY t (v, i);

CREATE TEMP TABLE cases AS
SELECT row_number() OVER () AS rank, * FROM (VALUES
    ('40 jumps of 700 km, `max_radius=25`', $$SELECT ST_Packedness(geog, 'max_radius=25') FROM braid$$),
    ('Five hotspots of 15 jumps to (0, 0)',
     $$SELECT count(*) FROM zeros, ST_CongestionHotspots(geog, 5, 50, 'max_radius=25')$$),
    ('A staircase of 1,000 rows, some reversed', $$SELECT ST_Congestion(geom, 'shape=disk') FROM staircase$$),
    ('Hotspots of three segments under `min_radius`',
     $$SELECT count(*) FROM three t, ST_CongestionHotspots(t.geom, 5, 0, 'shape=disk min_radius=0.28')$$),
    ('Hotspots of a gentle bend and a long leg', $$SELECT count(*) FROM bend, ST_CongestionHotspots(geog)$$),
    ('Hotspots of a retraced diagonal in space',
     $$SELECT count(*) FROM diagonal t, ST_CongestionHotspots(t.geom, 3, 0, 'dims=3')$$)) v (label, query);
CREATE TEMP VIEW usual AS
SELECT name, tracks, by_track(s) FROM sets s WHERE name IN ('chicago_shuttles', 'made_gps') ORDER BY name LIMIT 1;
SELECT timing(by_track) FROM usual \gexec

-- A bracket that stays open warns, and the server's log then grows.
SET log_min_messages = warning;
CREATE FUNCTION pg_temp.converges(query text, log text) RETURNS boolean LANGUAGE plpgsql AS $$
DECLARE
    old_size bigint := (pg_stat_file(log)).size;
BEGIN
    EXECUTE query;
    RETURN pg_read_file(log, old_size, (pg_stat_file(log)).size - old_size) NOT LIKE '%WARNING%';
END
$$;
SELECT timing(query) FROM cases \gexec

SELECT label AS "Input", figure(1000 * seconds(query)) AS "Time, ms",
       at_most(seconds(query) / seconds(by_track) * tracks, 100) AS "Times one bus trip, ≤ 100",
       yes_no(pg_temp.converges(query, :'log')) AS "Converged"
FROM cases, usual ORDER BY rank \g hard.table
