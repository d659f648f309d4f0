-- ST_CongestionTiles.
\ir helpers.psql

SELECT results_eq(
    $$SELECT i, j, ST_AsEWKT(cell), ST_AsEWKT(geom, 6)
      FROM ST_CongestionTiles('SRID=32616;LINESTRING ZM(-4 5 0 100,16 5 20 300)', 10, 1)$$,
    $$VALUES (-1, 0, 'SRID=32616;POLYGON((-10 0,0 0,0 10,-10 10,-10 0))', 'SRID=32616;MULTILINESTRING((-4 5 0 100,1 5 5 150))'),
             (0, 0, 'SRID=32616;POLYGON((0 0,10 0,10 10,0 10,0 0))', 'SRID=32616;MULTILINESTRING((-1 5 3 130,11 5 15 250))'),
             (1, 0, 'SRID=32616;POLYGON((10 0,20 0,20 10,10 10,10 0))', 'SRID=32616;MULTILINESTRING((9 5 13 230,16 5 20 300))')$$,
    'a line is cut one radius past each cell, with its Z and M');
SELECT is((SELECT ST_AsText(geom, 6) FROM ST_CongestionTiles('LINESTRING(5 5,25 5,25 6,5 6,5 5)', 10, 1) WHERE i = 0),
          'MULTILINESTRING((5 5,11 5),(11 6,5 6,5 5))', 'one that comes back is in two parts');
SELECT is((SELECT count(*) FROM ST_CongestionTiles('POLYGON((1 1,99 1,99 99,1 99,1 1))', 10, 0.5)), 36::bigint,
          'a polygon is its ring');
SELECT is((SELECT count(*) FROM ST_CongestionTiles('LINESTRING Z(1 1 NaN,2 2 0)', 10, 0.5)), 1::bigint,
          'Z is only carried along');
SELECT is_empty(format('SELECT * FROM ST_CongestionTiles(%s)', arguments), 'no rows for ' || arguments)
FROM unnest(ARRAY[$$NULL, 1, 1$$, $$'LINESTRING EMPTY', 1, 1$$, $$'POINT(0 0)', 1, 1$$,
                  $$'LINESTRING(0 0,1 1)', NULL, 1$$, $$'LINESTRING(0 0,1 1)', 1, NULL$$]) arguments;

-- Knots of 30 passes on a corner and 20 on an edge, among other lines.
CREATE TABLE lines AS
SELECT knot(9.5, 10, 30) AS geom UNION ALL SELECT knot(29.5, 25, 20) UNION ALL
SELECT ST_Force2D(ST_Translate(ST_Scale(walk(n, 60), 3, 3), 100, 100)) FROM generate_series(1, 5) n;
CREATE VIEW heat AS
SELECT i, j, cell, ST_Congestion(t.geom, 'max_radius=1') AS c FROM lines l, ST_CongestionTiles(l.geom, 10, 1) t
GROUP BY i, j, cell;
SELECT ok(near(max(c), 60), 'the greatest tile is the whole') FROM heat;
SELECT bag_eq('SELECT i, j, near(c, 60) FROM heat WHERE i < 5 AND j < 5 AND c > 39',
              'VALUES (0, 0, true), (0, 1, true), (1, 0, true), (1, 1, true), (2, 2, false), (3, 2, false)',
              'each knot shows in the cells round it');
SELECT is_empty($$SELECT FROM heat a, heat b WHERE (a.i, a.j) < (b.i, b.j) AND ST_Relate(a.cell, b.cell, '2********')$$,
                'cells do not overlap');

CREATE VIEW polar AS
SELECT * FROM ST_CongestionTiles('LINESTRING(0 89.99,180 89.99,0 89.99)'::geography, 1000, 25);
SELECT is(pg_typeof(geom)::text, 'geography', 'geography gives geography') FROM polar LIMIT 1;
SELECT ok(near(max(ST_Packedness(geom, 'max_radius=25')), 4), 'over a pole') FROM polar;
SELECT ok(bool_and(ST_Area(ST_Segmentize(cell, 1)::geography) BETWEEN 0.8e6 AND 1.2e6), 'its cells are a square km')
FROM polar;
SELECT results_eq(
    $$SELECT ST_XMin(cell) = -180, ST_XMax(cell) = 180, round(ST_Length(geom, false))
      FROM ST_CongestionTiles('LINESTRING(179.999 0.005,-179.999 0.005)'::geography, 1000, 25)$$,
    $$VALUES (true, false, 136::float8), (false, true, 136)$$,
    'each side of the antimeridian has its 111 m, and 25 more');

SELECT matches(error_of(format('SELECT ST_CongestionTiles(%s)', arguments)), error, 'refused: ' || arguments)
FROM (VALUES ($$'LINESTRING(0 0,1 1)', 0, 1$$, '^22023: argument "tile_size".*HINT: .'),
             ($$'LINESTRING(0 0,1 1)', 'NaN', 1$$, '^22023: argument "tile_size"'),
             ($$'LINESTRING(0 0,1 1)', 1, -1$$, '^22023: argument "max_radius"'),
             ($$'LINESTRING(0 0,1 1)', 1, 'Infinity'$$, '^22023: argument "max_radius"'),
             ($$'LINESTRING(0 0,NaN 1)', 1, 1$$, '^22023: vertex 2.*ST_Untangle'),
             ($$'LINESTRING(0 0,180 0)'::geography, 1e6, 1$$, '^22023: .*opposite points'),
             ($$'LINESTRING(0 0,2e7 0)', 1, 0.1$$, '^54000: .*more than 10000000 tiles'),
             ($$'LINESTRING(0 0,1 0)', 1, 2000$$, '^54000: .*more than 10000000 tiles'),
             ($$'LINESTRING(-1e308 0,1e308 0)', 1, 1$$, '^54000: .*more than 10000000 tiles'),
             ($$'LINESTRING(0 0,1 0)'::geography, 1, 1e5$$, '^54000: .*more than 10000000 tiles'),
             ($$'LINESTRING(1e12 0,1e12 1)', 1, 1$$, '^54000: .*from the origin'),
             ($$'LINESTRING(0 0,1e-9 0)'::geography, 0.001, 0.001$$, '^54000: .*round it')) cases (arguments, error);

SELECT * FROM finish();
