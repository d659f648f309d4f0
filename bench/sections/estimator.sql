-- How far method=quadtree falls below the proved value, and what its settings contribute.
CREATE TEMP TABLE tracks AS TABLE sample;
CREATE TEMP TABLE estimates (key int, setting_rank int, setting text, proved float8, estimate float8,
                             upper_bound float8, seconds float8);
\copy (SELECT key, false, '', geom FROM tracks) TO PROGRAM 'study estimator > estimator.tsv'
\copy estimates FROM estimator.tsv

CREATE TEMP VIEW queries AS
SELECT rank, name, segments, grid(s), query_on(s, '', template) AS proved,
       query_on(s, 'method=quadtree', template) AS estimate
FROM sets s, concat('SELECT ST_Congestion(geom, %3$L) FROM %1$I.%2$I') template;
SELECT timing(proved), timing(estimate), timing(grid) FROM queries \gexec
SET statement_timeout = 0;  -- the other backend has its own

SELECT name AS "Set", at_most(seconds(q.estimate) / seconds(grid), 3) AS "Times the grid query, ≤ 3",
       at_most(peak_bytes(q.estimate || ' -- again') / segments, 120) AS "Memory, bytes a segment, ≤ 120",
       figure(result(q.proved)::float8 / result(q.estimate)::float8) AS "True value over the estimate, whole set",
       figure(mean) AS "By track, mean", figure(worst) AS "By track, worst"
FROM queries q LEFT JOIN (
    SELECT name, geometric_mean(array_agg(proved / estimate)) AS mean, max(proved / estimate) AS worst
    FROM tracks JOIN estimates USING (key) WHERE setting = 'default' GROUP BY name) t USING (name)
ORDER BY rank \g estimator_sets.table

SELECT e.setting AS "Setting",
       figure(geometric_mean(array_agg(e.proved / e.estimate))) AS "True value over the estimate, mean",
       figure(max(e.proved / e.estimate)) AS "The same, worst",
       figure(geometric_mean(array_agg(e.upper_bound / e.proved))) AS "Upper bound over the true value, mean",
       at_most(max(e.upper_bound / e.estimate), 42) AS "Upper bound over the estimate, worst, ≤ 42",
       figure(sum(e.seconds) / sum(usual.seconds)) AS "Time over the default"
FROM estimates e JOIN estimates usual USING (key) WHERE usual.setting = 'default'
GROUP BY e.setting_rank, e.setting ORDER BY e.setting_rank \g estimator_settings.table
