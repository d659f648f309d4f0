-- Disks, geography and 3D against squares.
CREATE TEMP VIEW queries AS
SELECT rank, name || CASE WHEN has_z THEN ' (Z)' ELSE '' END AS name, options,
       whole(s) AS whole_squares, whole(s, options),
       by_track(s) AS by_track_squares, by_track(s, options), unconverged(s, options)
FROM sets s, unnest('{shape=disk, geography, dims=3, dims=3 shape=disk}'::text[]) options
WHERE options <> 'dims=3 shape=disk' OR has_z;

SELECT timing(whole_squares), timing(whole), timing(by_track_squares), timing(by_track),
       timing(unconverged)
FROM queries ORDER BY rank \gexec

CREATE TEMP VIEW cells AS
SELECT rank, name, options, scope,
       at_most(seconds(query) / seconds(squares), CASE WHEN options ~ 'dims' THEN 5 WHEN options = 'geography' THEN 2 ELSE 3 END)
           || CASE WHEN failures > 0 THEN ', **' || failures || ' unconverged**' ELSE '' END AS cell
FROM queries, LATERAL (
    VALUES (1, whole, whole_squares, (NOT result(whole)::boolean)::int),
           (2, by_track, by_track_squares, result(unconverged)::int)) v (scope, query, squares, failures);

SELECT name AS "Set",
       string_agg(cell, ' / ' ORDER BY scope) FILTER (WHERE options = 'shape=disk') AS "Disks, ≤ 3",
       string_agg(cell, ' / ' ORDER BY scope) FILTER (WHERE options = 'geography') AS "Geography, ≤ 2",
       string_agg(cell, ' / ' ORDER BY scope) FILTER (WHERE options = 'dims=3') AS "Cubes, ≤ 5"
FROM cells GROUP BY rank, name ORDER BY rank \g shapes.table

SELECT name AS "Set", string_agg(cell, ' / ' ORDER BY scope) AS "Balls, ≤ 5"
FROM cells WHERE options = 'dims=3 shape=disk' GROUP BY rank, name ORDER BY rank \g balls.table
