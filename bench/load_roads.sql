-- Loads what `sweep` prints, from standard input.
CREATE UNLOGGED TABLE passes (id int, traffic text, step float8, on_globe boolean, options text, geom geometry);
ALTER TABLE passes ALTER geom SET STORAGE EXTERNAL;
\copy passes FROM pstdin
CREATE INDEX ON passes (id);
VACUUM ANALYZE passes;

CREATE TABLE roads AS
SELECT id, traffic, step, on_globe, options, options LIKE '%radius%' AS has_limits
FROM passes GROUP BY 1, 2, 3, 4, 5;
