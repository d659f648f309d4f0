-- Long lists of hotspots against one, and each track's default ten against its value.
CREATE TEMP VIEW queries AS
SELECT rank, name,
       format(
           'SELECT count(*) FROM ST_CongestionHotspots((SELECT array_agg(geom) FROM %I.%I), %%s, 0, %L)',
           CASE WHEN in_degrees THEN 'globe' ELSE 'planar' END, name, 'max_radius=25') AS whole,
       query_on(s, 'geography', 'SELECT max(ST_Packedness(geom)) FROM %I.%I') AS value,
       query_on(s, 'geography', 'SELECT count(*) FROM %I.%I t, ST_CongestionHotspots(t.geom)') AS places
FROM sets s WHERE has_srid AND segments < 200000 AND family <> 'made';

SELECT timing(format(whole, 1)), timing(format(whole, 100)), timing(value), timing(places)
FROM queries ORDER BY rank \gexec

SELECT name AS "Set", figure(1000 * seconds(format(whole, 1))) AS "First hotspot, ms",
       at_most(seconds(format(whole, 100)) / seconds(format(whole, 1)), 10) AS "100 hotspots, times the first, ≤ 10",
       at_most(seconds(places) / seconds(value), 6) AS "Ten hotspots a track, times ST_Packedness, ≤ 6"
FROM queries ORDER BY rank \g hotspots.table

CREATE TEMP VIEW lists AS
SELECT n, format($$SELECT count(*) FROM ST_CongestionHotspots('LINESTRING(0 0,100000 0)', %s, 0, 'max_radius=1')$$, n) AS query
FROM unnest('{100, 1000, 10000}'::int[]) n;
SELECT timing(query) FROM lists \gexec
SELECT n AS "Hotspots on one line", figure(1000 * seconds(query)) AS "Time, ms",
       at_most(seconds(query) / lag(seconds(query)) OVER (ORDER BY n), 20) AS "Times the row above, ≤ 20"
FROM lists ORDER BY n \g hotspot_lists.table
