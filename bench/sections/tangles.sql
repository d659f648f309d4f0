-- ST_Untangle against the grid query, and against the number of fixes.
CREATE TEMP VIEW untangling AS
SELECT s.*, grid(s), query_on(s, 'geography', query) AS on_globe,
       query_on(s, 'geography', replace(query, '(geom)', $$(geom, 'smooth=on')$$)) AS smoothed,
       CASE WHEN NOT in_degrees THEN query_on(s, '', query) END AS in_plane
FROM sets s, concat('SELECT sum(ST_MemSize(ST_Untangle(geom)::geometry)) FROM %1$I.%2$I') query
WHERE has_srid;
SELECT timing(grid), timing(in_plane), timing(on_globe), timing(smoothed) FROM untangling ORDER BY rank \gexec

SELECT name AS "Set", at_most(seconds(in_plane) / seconds(grid), 2) AS "Geometry, times the grid query, ≤ 2",
       at_most(seconds(on_globe) / seconds(grid), 2) AS "Geography, times the grid query, ≤ 2",
       at_most(seconds(smoothed) / seconds(grid), 3) AS "The same with `smooth=on`, ≤ 3",
       figure(seconds(on_globe) * 1e6 / segments) AS "Geography, µs a fix"
FROM untangling ORDER BY rank \g untangle_sets.table

SET statement_timeout = 0;  -- the other backend has its own
CREATE TEMP TABLE untangle_runs AS
SELECT rank, shape, n, query, peak_bytes(query) AS bytes
FROM (SELECT rank, shape, n, format('SELECT ST_NPoints(ST_Untangle(geom)) FROM %s_%s', shape, n) AS query
      FROM unnest('{shift, creep, still}'::text[]) WITH ORDINALITY shapes (shape, rank),
           (SELECT (:largest / 10 ^ i)::int FROM generate_series(0, 2) i) sizes (n)
      ORDER BY rank, n) queries;

\set largest_title 'Seconds at ' :largest
SELECT shape AS "One track", figure(s[3]) AS :"largest_title", figure(s[2] / s[1]) AS "First tenfold step, times as long",
       figure(s[3] / s[2]) AS "Second step, times as long", figure(bytes / :largest) AS "Memory, bytes a fix"
FROM (SELECT rank, shape, array_agg(seconds(query) ORDER BY n) AS s, max(bytes) AS bytes
      FROM untangle_runs GROUP BY rank, shape) steps
ORDER BY rank \g untangle_scaling.table
