-- Against reading the lines, and against a grid of one cell size.
CREATE TEMP VIEW queries AS
SELECT s.*, whole(s), by_track(s), unconverged(s),
       format('SELECT sum(ST_Length(geom)) FROM planar.%I', name) AS floor,
       grid(s), grid(s, by_track => true) AS grid_by_track
FROM sets s;

SELECT timing(floor), timing(grid), timing(whole), timing(grid_by_track), timing(by_track),
       timing(unconverged)
FROM queries ORDER BY rank \gexec

-- Microseconds a segment, for each set and as the geometric mean of each family of sets.
CREATE TEMP VIEW costs AS
SELECT name, max(rank) AS rank, family, coalesce(name, 'mean of ' || family) AS label,
       geometric_mean(array_agg(seconds(floor) * 1e6 / segments)) AS floor,
       geometric_mean(array_agg(seconds(grid) * 1e6 / segments)) AS grid,
       geometric_mean(array_agg(seconds(whole) * 1e6 / segments)) AS whole,
       geometric_mean(array_agg(seconds(grid_by_track) * 1e6 / segments)) AS grid_by_track,
       geometric_mean(array_agg(seconds(by_track) * 1e6 / segments)) AS by_track,
       bool_and(result(whole)::boolean) AS converged, sum(result(unconverged)::int) AS unconverged
FROM queries GROUP BY family, ROLLUP (name) HAVING name IS NOT NULL OR count(*) > 1
ORDER BY name IS NULL, rank;

SELECT name AS "Set", family AS "Family", tracks AS "Tracks", segments AS "Segments",
       side AS "Grid cell"
FROM sets ORDER BY rank \g sets.table

SELECT label AS "Whole table", figure(floor) AS "Floor", figure(grid) AS "Grid",
       figure(whole) AS "Ours", at_most(whole / grid, target) AS "Ours / grid",
       '≤ ' || target AS "Target", yes_no(converged) AS "Converged"
FROM costs, LATERAL (SELECT CASE WHEN name IS NULL THEN 2 ELSE 5 END) t (target) \g grid_whole.table

SELECT label AS "Track by track", figure(grid_by_track) AS "Grid by track",
       figure(by_track) AS "Ours", at_most(by_track / grid_by_track, target) AS "Ours / grid by track",
       at_most(by_track / grid, target) AS "Ours / whole grid", '≤ ' || target AS "Target",
       bold_if(unconverged > 0, unconverged::text) AS "Unconverged"
FROM costs, LATERAL (SELECT CASE WHEN name IS NULL THEN 5 END) t (target) \g grid_tracks.table
