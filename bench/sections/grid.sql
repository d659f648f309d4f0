-- Against a grid of one cell size.
CREATE TEMP VIEW queries AS
SELECT s.*, whole(s), by_track(s), unconverged(s), grid(s)
FROM sets s;

SELECT timing(grid), timing(whole), timing(by_track), timing(unconverged)
FROM queries ORDER BY rank \gexec

SET statement_timeout = 0;  -- the other backend has its own
CREATE TEMP TABLE peaks AS SELECT rank, peak_bytes(whole || ' -- for its memory') AS bytes FROM queries;

-- Microseconds a segment, for each set and as the geometric mean of each family of sets.
CREATE TEMP VIEW costs AS
SELECT name, max(rank) AS rank, family, coalesce(name, 'mean' || CASE WHEN family = 'reference' THEN '' ELSE ' of ' || family END) AS label,
       geometric_mean(array_agg(seconds(grid) * 1e6 / segments)) AS grid,
       geometric_mean(array_agg(seconds(whole) * 1e6 / segments)) AS whole,
       geometric_mean(array_agg(seconds(by_track) * 1e6 / segments)) AS by_track,
       geometric_mean(array_agg(bytes / segments)) AS bytes,
       bool_and(result(whole)::boolean) AS converged, sum(result(unconverged)::int) AS unconverged
FROM queries JOIN peaks USING (rank) GROUP BY family, ROLLUP (name) HAVING name IS NOT NULL OR count(*) > 1
ORDER BY name IS NULL, rank;

SELECT name AS "Set", tracks AS "Tracks", segments AS "Segments", side AS "Grid cell"
FROM sets ORDER BY rank \g sets.table

SELECT label AS "Set", figure(grid) AS "Grid query, µs a segment", figure(whole) AS "Whole set, µs a segment",
       at_most(whole / grid, CASE WHEN name IS NULL THEN 1.5 ELSE 4 END) AS "Whole set, times the grid query, ≤ 4, mean ≤ 1.5",
       figure(by_track) AS "By track, µs a segment",
       at_most(by_track / grid, CASE WHEN name IS NULL THEN 3 END) AS "By track, times the grid query, mean ≤ 3",
       figure(bytes) AS "Memory, bytes a segment",
       bold_if(NOT converged OR unconverged > 0, ((NOT converged)::int + unconverged)::text) AS "Answers that did not converge"
FROM costs \g grid.table
