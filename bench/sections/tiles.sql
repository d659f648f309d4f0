-- The recipe of docs/large-tables.md, on ever more cities. Each is the same tracks, scattered anew.
SET statement_timeout = 0;
SET default_toast_compression = lz4;
CREATE TEMP TABLE sizes AS SELECT cities, cities * (:largest / 10) AS segments FROM unnest('{10, 100}'::int[]) cities;
SELECT format('CREATE UNLOGGED TABLE cities_%1$s WITH (parallel_workers = 1) AS
               SELECT ST_Translate(geom, n %% 10 * 1e5 + n %% 7 * 500 * sin(id * n), n / 10 * 1e5 + n %% 7 * 500 * cos(id * n + id)) AS geom
               FROM generate_series(0, %1$s - 1) n, city', cities),
       'VACUUM ANALYZE cities_' || cities
FROM sizes \gexec

CREATE FUNCTION by_tiles(source regclass) RETURNS float8 LANGUAGE plpgsql AS $$
BEGIN
    DROP TABLE IF EXISTS pieces, tiles, heat CASCADE;
    EXECUTE format('CREATE UNLOGGED TABLE pieces AS
                    SELECT (t).* FROM (SELECT ST_CongestionTiles(geom, 4000, 25) AS t FROM %s) cut', source);
    CREATE INDEX ON pieces (i, j);
    CREATE UNLOGGED TABLE tiles WITH (parallel_workers = 8, fillfactor = 10) AS SELECT DISTINCT i, j, cell FROM pieces;
    ANALYZE pieces, tiles;
    CREATE FUNCTION measure_tile(tile_i int, tile_j int) RETURNS congestion_detail STABLE PARALLEL SAFE COST 1000000
    RETURN (SELECT ST_CongestionDetail(geom, 'max_radius=25') FROM pieces WHERE i = tile_i AND j = tile_j);
    CREATE TABLE heat AS WITH measured AS MATERIALIZED (SELECT *, measure_tile(i, j) AS d FROM tiles)
    SELECT i, j, cell, (d).* FROM measured;
    RETURN (SELECT max(congestion) FROM heat HAVING bool_and(converged));
END
$$;

CREATE TEMP TABLE runs AS
SELECT rank, label, segments, processes, query, peak_bytes(query, format(
    'SET statement_timeout = 0; SET default_toast_compression = lz4;
     SET max_parallel_workers_per_gather = %s; SET congestion.max_memory = %L', processes - 1, memory)) AS bytes
FROM (VALUES (1, 'One aggregate', 10, 1, '2GB', $$SELECT ST_Congestion(geom, 'max_radius=25') FROM cities_10$$),
             (2, 'Tiles', 10, 1, '256MB', $$SELECT by_tiles('cities_10')$$),
             (3, 'Tiles', 10, 2, '256MB', $$SELECT by_tiles('cities_10') -- again$$),
             (4, 'Tiles', 100, 2, '256MB', $$SELECT by_tiles('cities_100')$$)) v (rank, label, cities, processes, memory, query)
JOIN sizes USING (cities) ORDER BY rank;
DROP TABLE pieces, tiles, heat, cities_10, cities_100 CASCADE;

SELECT label AS "Way", segments AS "Segments", processes AS "Processes", figure(seconds(query)) AS "Seconds",
       CASE rank WHEN 2 THEN at_most(ratio, 3) WHEN 3 THEN at_most(ratio, 1 / 1.7) WHEN 4 THEN at_most(ratio, 13) END
           AS "Times the row above, ≤ 3, ≤ 0.59, ≤ 13",
       at_most(bytes / 2 ^ 20, CASE WHEN rank > 1 THEN 1024 END) AS "Leader's memory, MB, ≤ 1024",
       figure(result(query)::float8) AS "Congestion"
FROM (SELECT *, seconds(query) / lag(seconds(query)) OVER (ORDER BY rank) AS ratio FROM runs) runs
ORDER BY rank \g tiles.table
