-- Against the best vertex-centred square, both native. `study` checks that method as it goes.
CREATE TEMP TABLE walk (id int, geom geometry);
\copy walk FROM PROGRAM 'generate walk 10000'
CREATE TEMP TABLE tracks AS
SELECT name, key, geom FROM sample
UNION ALL
SELECT 'walk', 1000000 + n, ST_MakeLine(d.geom ORDER BY path)
FROM walk, ST_DumpPoints(geom) d, unnest('{100, 1000, 10000}'::int[]) n
WHERE path[1] <= n + 1 AND (n < 10000 OR NOT :quick) GROUP BY n;

CREATE TEMP TABLE runs (key int, segments int, proved float8, our_seconds float8, value float8,
                        seconds float8);
\copy (SELECT key, false, '', geom FROM tracks) TO PROGRAM 'study vertex-centred > vertex_centred.tsv'
\copy runs FROM vertex_centred.tsv

SELECT name AS "Input", round(avg(segments)) AS "Segments a track",
       figure(1000 * avg(our_seconds)) AS "Ours, ms", figure(1000 * avg(seconds)) AS "Theirs, ms",
       figure(sum(seconds) / sum(our_seconds)) AS "Theirs / ours",
       figure(geometric_mean(array_agg(proved / value))) AS "Proved / their value, mean",
       figure(max(proved / value)) AS "Worst"
FROM tracks JOIN runs USING (key)
GROUP BY name, CASE WHEN name = 'walk' THEN key END ORDER BY min(key) \g vertex_centred.table
