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
SELECT rank, label, n, format($$SELECT count(*) FROM ST_CongestionHotspots(%s, %s, 0, 'max_radius=1')$$, line, n) AS query
FROM (VALUES (1, 'Level', $$'LINESTRING(0 0,50000 0)'::geometry$$),
             (2, 'Slanted', $$'LINESTRING(0 0,30000 40000)'::geometry$$),
             (3, 'On the globe', $$'LINESTRING(10 10,10.3 10.4)'::geography$$)) lines (rank, label, line),
     unnest('{500, 5000}'::int[]) n;
SELECT timing(query) FROM lists \gexec
SELECT label AS "One line", figure(1000 * seconds(few.query)) AS "500 hotspots, ms",
       at_most(seconds(many.query) / seconds(few.query), 15) AS "5,000, times as long, ≤ 15"
FROM lists few JOIN lists many USING (rank, label) WHERE few.n < many.n ORDER BY rank \g hotspot_lists.table
