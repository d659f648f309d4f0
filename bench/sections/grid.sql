-- Against reading the lines, and against a grid of one cell size.
CREATE TEMP VIEW queries AS
SELECT s.*, whole(s), by_track(s), unconverged(s),
       format('SELECT sum(ST_Length(geom)) FROM planar.%I', name) AS floor, grid(s)
FROM sets s;

SELECT timing(floor), timing(grid), timing(whole), timing(by_track), timing(unconverged)
FROM queries ORDER BY rank \gexec

-- Microseconds a segment, for each set and as the geometric mean of each family of sets.
CREATE TEMP VIEW costs AS
SELECT name, max(rank) AS rank, family, coalesce(name, 'mean of ' || family) AS label,
       geometric_mean(array_agg(seconds(floor) * 1e6 / segments)) AS floor,
       geometric_mean(array_agg(seconds(grid) * 1e6 / segments)) AS grid,
       geometric_mean(array_agg(seconds(whole) * 1e6 / segments)) AS whole,
       geometric_mean(array_agg(seconds(by_track) * 1e6 / segments)) AS by_track,
       bool_and(result(whole)::boolean) AS converged, sum(result(unconverged)::int) AS unconverged
FROM queries GROUP BY family, ROLLUP (name) HAVING name IS NOT NULL OR count(*) > 1
ORDER BY name IS NULL, rank;

SELECT name AS "Set", tracks AS "Tracks", segments AS "Segments", side AS "Grid cell"
FROM sets ORDER BY rank \g sets.table

SELECT label AS "Set", figure(floor) AS "Reading, µs", figure(grid) AS "Grid, µs", figure(whole) AS "Whole, µs",
       at_most(whole / grid, CASE WHEN name IS NULL THEN 1.5 ELSE 4 END) AS "Whole / grid, ≤ 4, mean ≤ 1.5",
       figure(by_track) AS "By track, µs",
       at_most(by_track / grid, CASE WHEN name IS NULL THEN 3 END) AS "By track / grid, mean ≤ 3",
       bold_if(NOT converged OR unconverged > 0, ((NOT converged)::int + unconverged)::text) AS "Unconverged"
FROM costs \g grid.table
