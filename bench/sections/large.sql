-- Whole tables of shifted copies of the sets, with congestion.max_memory at 256MB.
SET statement_timeout = 0;

CREATE TEMP TABLE large_sets AS
SELECT s.*, rank <= min(rank) OVER () + 1 AS grows FROM sets s
WHERE name IN ('ais_us', 'chicago_shuttles', 'natural_earth', 'taxis');

-- Each copy moves by up to a grid cell, so that no two lines are equal.
CREATE FUNCTION pg_temp.copies(name text, wanted float8) RETURNS text
RETURN (SELECT format('SELECT ST_Translate(geom, %2$s * sin(n), %2$s * cos(n * n::float8)) AS geom
                       FROM planar.%1$I, generate_series(1, %3$s) n',
                      name, least(side, CASE WHEN in_degrees THEN 0.01 END), ceil(wanted / segments))
        FROM sets WHERE sets.name = copies.name);

CREATE TEMP TABLE runs (name text, scale int, kind text, seconds float8, bytes float8, disk float8, converged boolean);

-- Runs a query in a new backend, and notes its time, its memory and the temporary files that it wrote.
CREATE PROCEDURE pg_temp.run(name text, scale int, kind text, query text) LANGUAGE plpgsql AS $$
DECLARE
    statement text := format('%s -- %s %s', query, name, scale);
    old_size bigint := (pg_stat_file(current_setting('bench.log'))).size;
    bytes float8 := peak_bytes(statement, $s$SET statement_timeout = 0; SET log_temp_files = 0;
        SET log_min_error_statement = panic; SET congestion.max_memory = '256MB'$s$);
BEGIN
    INSERT INTO runs
    SELECT name, scale, kind, seconds(statement), bytes, coalesce(sum(size[1]::float8), 0), result(statement) = 'true'
    FROM pg_read_file(current_setting('bench.log'), old_size, 1000000000) log,
         regexp_matches(log, 'temporary file: .*?size (\d+)\n', 'g') size;
END
$$;
SET bench.log = :'log';

CREATE TEMP TABLE kinds (kind, query) AS VALUES
    ('squares', 'SELECT (ST_CongestionDetail(geom)).converged FROM large'),
    ('geography', 'SELECT (ST_CongestionDetail(geom)).converged FROM large_globe'),
    ('limited', $$SELECT (ST_CongestionDetail(geom, 'max_radius=25')).converged FROM large_globe$$);

SELECT step FROM large_sets, unnest('{1, 10}'::int[]) scale, LATERAL (
    VALUES (1, format('CREATE UNLOGGED TABLE large (geom geometry); CREATE UNLOGGED TABLE large_globe (geom geography);
                       ALTER TABLE large ALTER geom SET STORAGE EXTERNAL; ALTER TABLE large_globe ALTER geom SET STORAGE EXTERNAL;
                       INSERT INTO large %s', pg_temp.copies(name, :largest::float8 * scale))),
           (2, CASE scale WHEN 1 THEN 'INSERT INTO large_globe SELECT ST_Transform(geom, 4326) FROM large' END),
           (3, 'VACUUM ANALYZE large, large_globe'), (6, 'DROP TABLE large, large_globe'),
           (4, CASE scale WHEN 1 THEN format('CALL pg_temp.run(%L, 1, %L, %L)', name, 'grid', grid('large', side)) END)
    UNION ALL
    SELECT 5, format('CALL pg_temp.run(%L, %s, %L, %L)', name, scale, kind, query) FROM kinds
    WHERE scale = 1 OR kind = 'squares') steps (place, step)
WHERE scale = 1 OR grows ORDER BY rank, scale, place \gexec

-- A hundred times the size takes minutes, and is not stored.
SELECT format('CALL pg_temp.run(%L, 100, %L, %L)', name, 'squares',
              format('SELECT (ST_CongestionDetail(geom)).converged FROM (%s) copies', pg_temp.copies(name, :largest * 100.0)))
FROM large_sets WHERE :huge = 1 AND grows ORDER BY rank DESC LIMIT 1 \gexec

SELECT name AS "Set", figure(grid.seconds * 1e6 / :largest) AS "Grid query, µs a segment",
       at_most(squares.seconds / grid.seconds, 0.5) AS "Squares, ≤ 0.5",
       at_most(globe.seconds / grid.seconds, 1) AS "Geography, ≤ 1",
       at_most(limited.seconds / grid.seconds, 1) AS "Geography with `max_radius=25`, ≤ 1",
       yes_no(squares.converged AND globe.converged AND limited.converged) AS "Converged"
FROM large_sets JOIN runs grid USING (name) JOIN runs squares USING (name, scale)
     JOIN runs globe USING (name, scale) JOIN runs limited USING (name, scale)
WHERE (grid.kind, squares.kind, globe.kind, limited.kind) = ('grid', 'squares', 'geography', 'limited')
ORDER BY rank \g large.table

SELECT name AS "Set", :largest::bigint * scale AS "Segments", figure(seconds) AS "Seconds",
       at_most(seconds / lag(seconds) OVER (PARTITION BY name ORDER BY scale), 12) AS "Times the row above, ≤ 12",
       at_most(bytes / 2 ^ 20, 300) AS "Memory, MB, ≤ 300", figure(disk / 2 ^ 30) AS "Temporary files written, GB",
       yes_no(converged) AS "Converged"
FROM large_sets JOIN runs USING (name) WHERE grows AND kind = 'squares' ORDER BY rank, scale \g large_growth.table
