-- Many passes over the same roads, against the grid query. The worst case counts here.
CREATE TEMP VIEW queries AS
SELECT roads.*,
       format('SELECT (ST_CongestionDetail(geom%s, %L)).converged FROM passes WHERE id = %s',
              CASE WHEN on_globe THEN '::geography' END, options, id) AS ours,
       grid(format('(SELECT geom FROM passes WHERE id = %s)', id),
            5 * step / CASE WHEN on_globe THEN 1e5 ELSE 1 END) AS grid
FROM roads;
SELECT timing(grid), timing(ours) FROM queries ORDER BY id \gexec

CREATE TEMP VIEW ratios AS
SELECT *, seconds(ours) / seconds(grid) AS ratio, CASE WHEN has_limits THEN 15 ELSE 10 END AS target FROM queries;

SELECT CASE WHEN has_limits THEN 'With' ELSE 'Without' END AS "Limits on the radius", count(*) AS "Inputs",
       figure(percentile_cont(0.5) WITHIN GROUP (ORDER BY ratio)) AS "Times the grid query, median",
       figure(percentile_cont(0.9) WITHIN GROUP (ORDER BY ratio)) AS "Nine in ten are under",
       at_most(max(ratio), target) AS "Worst",
       (array_agg(concat_ws(', ', traffic, CASE WHEN on_globe THEN 'geography' END, '`' || nullif(options, '') || '`')
                  ORDER BY ratio DESC))[1] AS "The worst input",
       yes_no(bool_and(coalesce(result(ours)::boolean, false))) AS "All converged"
FROM ratios GROUP BY has_limits, target ORDER BY has_limits \g roads.table

SELECT id AS "Case", traffic AS "Input", on_globe AS "Geography", options AS "Options",
       at_most(ratio, target) AS "Times the grid query"
FROM ratios ORDER BY ratio DESC LIMIT 30 \g slowest_roads.table

-- Long segments under a small radius.
CREATE TEMP VIEW limited AS
SELECT rank, name, grid(s),
       query_on(s, 'geography', $$SELECT ST_Congestion(geom, 'max_radius=25') FROM %I.%I$$) AS ours
FROM sets s WHERE has_srid AND family <> 'made';
SELECT timing(grid), timing(ours) FROM limited ORDER BY rank \gexec
SELECT name AS "Set", at_most(seconds(ours) / seconds(grid), 15) AS "As geography with `max_radius=25`, times the grid query, ≤ 15"
FROM limited ORDER BY rank \g limited.table
