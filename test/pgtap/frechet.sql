-- ST_ContinuousFrechet and ST_FrechetWithin.
\ir helpers.psql

CREATE TABLE cases (name text, a text, b text, options text, exact float8);
INSERT INTO cases VALUES
  ('a step back', 'LINESTRING(0 0,10 0)', 'LINESTRING(0 0,6 0,4 0,10 0)', '', 1),
  ('the same line', 'LINESTRING(0 0,10 3,0 0)', 'LINESTRING(0 0,10 3,0 0)', NULL, 0),
  ('more vertices', 'LINESTRING(0 0,1 0.3)', 'LINESTRING(0 0,0 0,0.1 0.03,0.7 0.21,1 0.3,1 0.3)', '', 0),
  ('the other way', 'LINESTRING(0 0,10 0)', 'LINESTRING(10 0,0 0)', '', 10),
  ('a bump', 'LINESTRING(0 0,10 0)', 'MULTILINESTRING(EMPTY,(0 0,3 2,10 0))', 'tolerance=1e-6', 2),
  ('two points', 'POINT(0 0)', 'POINT(3 4)', '', 5),
  ('a point and a line', 'POINT(0 0)', 'LINESTRING(1 0,6 8,0 1)', '', 10),
  ('Z is ignored', 'LINESTRING Z(0 0 NaN,5 0 3,10 0 0)', 'LINESTRING M(0 0 7,10 0 8)', '', 0),
  ('or used', 'LINESTRING Z(0 0 0,5 0 3,10 0 0)', 'LINESTRING M(0 0 7,10 0 8)', 'dims=3', 3),
  ('a vertex is skipped', 'LINESTRING(NaN 0,0 0,NaN 9,10 0)', 'LINESTRING(0 0,5 1,10 0)', 'nonfinite=skip', 1),
  ('huge', 'LINESTRING(0 0,1e308 0)', 'LINESTRING(0 0,6e307 0,4e307 0,1e308 0)', '', 1e307),
  ('tiny', 'LINESTRING(0 0,1e-299 0)', 'LINESTRING(0 0,6e-300 0,4e-300 0,1e-299 0)', '', 1e-300);
SELECT ok(ST_ContinuousFrechet(a::geometry, b::geometry, options) BETWEEN exact * (1 - 1e-12) AND exact * 1.01, name)
FROM cases;
SELECT ok(ST_FrechetWithin(a, b, exact, options) AND NOT ST_FrechetWithin(a, b, exact / 1.0101 - 1e-320, options),
          name || ', as a predicate')
FROM cases;

-- In degrees of arc.
SELECT ok(ST_ContinuousFrechet(a::geography, b::geography, 'tolerance=1e-6') / 111195.0797
            BETWEEN exact * (1 - 1e-8) AND exact * (1 + 2e-6), name)
FROM (VALUES ('across the antimeridian', 'LINESTRING(175 0,-175 0)', 'LINESTRING(175 0,-179 0,179 0,-175 0)', 1),
             ('over a pole', 'LINESTRING(0 80,180 80)', 'LINESTRING(0 80,77 90,180 80)', 0),
             ('past it', 'LINESTRING(0 80,180 80)', 'LINESTRING(0 80,90 89,180 80)', 1),
             ('meridians part between their ends', 'LINESTRING(0 -60,0 60)', 'LINESTRING(2 -60,2 60)', 2),
             ('opposite points', 'POINT(0 0)', 'LINESTRING(170 0,-170 0)', 180)) v (name, a, b, exact);

SELECT is(ST_ContinuousFrechet('LINESTRING(0 0,1 0)', 'LINESTRING(0 1,1 1)'), 1::float8, 'bare literals are geometry');
SELECT is(ST_FrechetWithin('POINT(0 0)', 'POINT(1 1)', 'Infinity'), true, 'all is within infinity');
SELECT is(ST_FrechetWithin('POINT(0 0)', 'POINT(0 0)', -1), false, 'and nothing within less than 0');
SELECT ok(ST_ContinuousFrechet(a, 'POINT(0 0)') IS NULL AND ST_FrechetWithin('POINT(0 0)', a, 1) IS NULL,
          'NULL for ' || coalesce(a, 'NULL'))
FROM unnest(ARRAY[NULL, 'POINT EMPTY', 'LINESTRING EMPTY', 'GEOMETRYCOLLECTION EMPTY']) a;
SELECT is(ST_FrechetWithin('POINT(0 0)', 'POINT(0 0)', NULL), NULL, 'and for a NULL distance');

SET client_min_messages = error;
CREATE VIEW tangles AS SELECT walk(1, 300) AS a, walk(2, 300) AS b;
SELECT cmp_ok(ST_ContinuousFrechet(a, b, 'effort=1e-9'), '>=', ST_ContinuousFrechet(a, b) / 1.01,
              'without effort, the value is still not too low') FROM tangles;
SELECT is(ST_FrechetWithin('LINESTRING(0 0,10 0)', 'LINESTRING(0 0,6 0,4 0,10 0)', 2, 'effort=1e-9'), NULL,
          'and the predicate is NULL');

SELECT matches(error_of('SELECT ' || call), error, 'refused: ' || call)
FROM (VALUES ($$ST_ContinuousFrechet('MULTILINESTRING((0 0,1 0),(2 0,3 0))', 'POINT(0 0)')$$, '^22023: .*"a" has several parts.*HINT: .'),
             ($$ST_ContinuousFrechet('POINT(0 0)', 'POLYGON((0 0,1 0,1 1,0 0))')$$, '^22023: .*LINESTRING'),
             ($$ST_ContinuousFrechet('SRID=3857;POINT(0 0)', 'POINT(0 0)')$$, '^22023: mixed SRIDs: 3857 and 0'),
             ($$ST_ContinuousFrechet('POINT(0 0)', 'LINESTRING(0 0,NaN 1)')$$, '^22023: vertex 2 of argument "b"'),
             ($$ST_ContinuousFrechet('POINT(0 0)', 'POINT(0 0)', 'shape=disk')$$, '^22023: .*tolerance, dims, effort, nonfinite'),
             ($$ST_ContinuousFrechet('POINT(0 0)'::geography, 'POINT(0 0)', 'dims=3')$$, '^22023: dims=3'),
             ($$ST_ContinuousFrechet('POINT(0 0)'::geography, 'LINESTRING(0 0,180 0)')$$, '^22023: .*opposite points'),
             ($$ST_FrechetWithin('POINT(0 0)', 'POINT(0 0)', 'NaN')$$, '^22023: .*NaN')) v (call, error);

SELECT * FROM finish();
