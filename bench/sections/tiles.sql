-- The heat map of docs/large-tables.md, on ten cities. Each is the same tracks, scattered anew.
SET statement_timeout = 0;
CREATE UNLOGGED TABLE cities AS
SELECT ST_Translate(geom, n * 1e5 + n % 7 * 500 * sin(id * n), n % 7 * 500 * cos(id * n + id)) AS geom
FROM generate_series(0, 9) n, city;
VACUUM ANALYZE cities;

CREATE TEMP TABLE ways (rank, label, query) AS VALUES
    (1, 'One value', $$SELECT ST_Congestion(geom, 'max_radius=25') FROM cities$$),
    (2, 'A value for each tile', $$SELECT max(congestion) FROM (
        SELECT ST_Congestion(t.geom, 'max_radius=25') AS congestion
        FROM cities, ST_CongestionTiles(cities.geom, 4000, 25) t GROUP BY i, j) heat$$);
SELECT timing(query) FROM ways ORDER BY rank \gexec
DROP TABLE cities;

SELECT label AS "Query", figure(seconds(query)) AS "Seconds", figure(result(query)::float8) AS "Highest congestion"
FROM ways ORDER BY rank \g tiles.table
