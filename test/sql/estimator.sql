-- method=quadtree is the paper's estimator. Its bracket holds the true value, but may be wide.
CREATE TEMP TABLE shapes (name text, exact float8, geom geometry);
INSERT INTO shapes VALUES
    ('line', 2, 'LINESTRING(0 0,1 0)'),
    ('retraced', 6, 'LINESTRING(10 0,12 0,11 0,13 0)'),
    ('ring', 8, 'POLYGON((20 0,21 0,21 1,20 1,20 0))');

SELECT name, exact BETWEEN congestion - 1e-9 AND upper_bound + 1e-9 AS holds, congestion >= exact / 42 AS within_42
FROM shapes, ST_PackednessDetail(shapes.geom, 'method=quadtree') ORDER BY name;

-- So it does for any seed and number of trees.
SELECT bool_and(exact BETWEEN congestion - 1e-9 AND upper_bound + 1e-9) AS holds
FROM shapes, generate_series(1, 5) seed, generate_series(1, 3) trees,
     ST_PackednessDetail(shapes.geom, format('method=quadtree seed=%s trees=%s', seed, trees));

-- The same seed gives the same bits, in any order of the rows.
SELECT ST_Congestion(geom, 'method=quadtree seed=7' ORDER BY name)
     = ST_Congestion(geom, 'method=quadtree seed=7' ORDER BY name DESC) AS same
FROM shapes;
