-- Time and memory against the number of segments.
SET statement_timeout = 0;  -- the other backend has its own
CREATE TEMP TABLE runs AS
SELECT rank, shape, method, n, query, peak_bytes(query) AS bytes
FROM (SELECT 5 * m + s AS rank, shape, method, n,
             format('SELECT (ST_CongestionDetail(geom, %L)).converged FROM %s_%s',
                    'method=' || method, shape, n) AS query
      FROM unnest('{walk, line, circle, spiral, chords}'::text[]) WITH ORDINALITY shapes (shape, s),
           unnest('{certified, quadtree}'::text[]) WITH ORDINALITY methods (method, m),
           (SELECT (:largest / 10 ^ i)::int FROM generate_series(0, 3) i) sizes (n)
      WHERE method = 'certified' OR n < :largest
      ORDER BY rank, n) queries;

SELECT :largest / 100 AS small, :largest / 10 AS middle \gset
\set small_title 'Seconds at ' :small
\set middle_title 'At ' :middle
\set largest_title 'At ' :largest
SELECT shape AS "Shape", method AS "Method", figure(s[2]) AS :"small_title",
       figure(s[3]) AS :"middle_title", figure(s[4]) AS :"largest_title",
       at_most(s[3] / s[2], 15) AS "First tenfold step, times as long, ≤ 15", at_most(s[4] / s[3], 15) AS "Second step, times as long, ≤ 15",
       CASE WHEN method = 'certified' THEN yes_no(converged) END AS "Converged"
FROM (SELECT rank, shape, method, array_agg(seconds(query) ORDER BY n) AS s,
             CASE WHEN count(seconds(query)) = count(*) THEN bool_and(result(query)::boolean) END
                 AS converged
      FROM runs GROUP BY rank, shape, method) steps
ORDER BY rank \g scaling.table

INSERT INTO points
SELECT rank, shape || ', ' || method, n, seconds(query) * 1e6 / n,
       result(query)::boolean OR method = 'quadtree' FROM runs;
\set curves time.curves
\ir ../plot.psql

INSERT INTO points
SELECT rank, shape || ', ' || method, n, bytes / n, true FROM runs;
\set curves memory.curves
\ir ../plot.psql
