-- Geography, in every function.
\ir helpers.psql

CREATE FUNCTION parallel(latitude float8) RETURNS geography
RETURN (SELECT ST_MakeLine(ST_Point(i % 360 - 180, latitude) ORDER BY i) FROM generate_series(0, 360) i);

CREATE TABLE cases (name text, exact float8, geog geography);
INSERT INTO cases VALUES
    ('across the antimeridian', 2, 'LINESTRING(179 0,179.9 0,-179.9 0,-179 0)'),
    ('over the pole', 2, 'LINESTRING(0 89,180 89)'),
    ('a long edge', 2, 'LINESTRING(-70 -30,100 40)'),
    ('a ring round the north pole', 720 * sin(pi() / 360), parallel(89.999)),
    ('a ring round the south pole', 720 * sin(pi() / 360), parallel(-89.999)),
    ('the equator', 4, 'LINESTRING(0 0,120 0,-120 0,0 0)'),
    ('a knot on the antimeridian', 6, 'LINESTRING(179.9 60,-179.9 60,179.9 60,-179.9 60)');

SELECT is_bracket(ST_PackednessDetail(geog), exact, name) FROM cases;
SELECT is_bracket(ST_CongestionDetail(geog), exact, 'aggregate of ' || name)
FROM cases GROUP BY name, exact;
SELECT ok(congestion <= exact * (1 + 1e-9) AND exact <= upper_bound, 'method=quadtree on ' || name)
FROM cases, ST_PackednessDetail(geog, 'method=quadtree');
SELECT ok(ST_IsValid(geom) AND ST_SRID(geom) = 4326 AND ST_Intersects(geom, center)
          AND ST_CoveredBy(geom, ST_MakeEnvelope(-180, -90, 180, 90, 4326))
          AND abs(ST_Area(geom::geography, false)
                  / (4 * pi() * (6371008.77 * sin(radius / 6371008.77 / 2)) ^ 2) - 1) < 0.01,
          'the outline fits the map and has the area of the cap for ' || name)
FROM cases, ST_PackednessDetail(geog) WHERE radius < 5e6;

SELECT ok(abs(length / ST_Length(geog, false) - 1) < 1e-9 AND abs(radius / 1e5 - 1) < 1e-9,
          'lengths and radii are metres on PostGIS''s sphere')
FROM CAST('LINESTRING(10 50,10.1 50.1)' AS geography) geog,
     ST_PackednessDetail(geog, 'min_radius=1e5 max_radius=1e5 tolerance=1e-6');
SELECT ok(ST_Area(geom) > 0.9 * 360 * 180 AND ST_IsValid(geom), 'a cap may cover most of the world')
FROM ST_PackednessDetail('LINESTRING(0 0,1 1)'::geography, 'min_radius=1.9e7');
SELECT ok(abs(ST_Packedness(ST_Transform(geom, 4326)::geography) / ST_Packedness(geom, 'shape=disk') - 1)
          < 0.015, 'a track agrees with disks in UTM')
FROM ST_SetSRID(ST_Translate(ST_Scale(walk(1, 200), 10, 10), 448000, 4636000), 32616) geom;
SELECT is(ST_SRID(geom), 4269, 'the outline keeps another SRID')
FROM ST_PackednessDetail('SRID=4269;LINESTRING(0 0,1 1)'::geography);

SELECT matches(error_of(format('SELECT %s(geog, %L) FROM cases', function, options)),
               '^22023: .*ST_Transform', format('%s refuses %s', function, options))
FROM unnest(ARRAY['ST_Packedness', 'ST_Congestion']) function,
     unnest(ARRAY['shape=square', 'dims=3']) options;
SELECT matches(error_of($$SELECT ST_Packedness('LINESTRING(0 0,180 0)'::geography)$$), '^22023: ',
               'an edge between opposite points is refused');

-- Mars has semi-axes of 3,396,190 and 3,376,200 m.
CREATE TABLE bodies (id int, radius float8, geog geography);
INSERT INTO bodies VALUES (1, (2 * 3396190 + 3376200) / 3.0, 'SRID=104905;LINESTRING(0 0,1 0)'),
  (2, 6371008.771415, 'SRID=4267;LINESTRING(0 0,1 0)'), (3, 6371008.771415, 'SRID=4326;LINESTRING(0 0,1 0)');
SELECT ok(abs(d.length / radians(b.radius) - 1) < 1e-7 AND abs(h.radius / radians(b.radius / 2) - 1) < 1e-7
          AND abs(ST_XMax(d.geom) - 1) < 1e-3 AND abs(ST_XMax(a.geom) - 1) < 1e-3
          AND near(ST_Packedness(geog, 'min_radius=1e6'), radians(b.radius) / 1e6 * (1 + 1e-7)),
          format('SRID %s is measured in its own body''s metres', ST_SRID(geog)))
FROM bodies b JOIN congestion_audit('bodies', 'id', 'geog', 1) a ON a.id = b.id::text,
     ST_PackednessDetail(geog) d, ST_CongestionHotspots(geog, 1) h;
SELECT ok(abs((ST_CongestionDetail(geog)).length / radians(min(radius)) - 1) < 1e-7, 'also by the aggregate')
FROM bodies WHERE id = 1;
SELECT matches(error_of($$SELECT ST_Packedness(geog, 'min_radius=15e6') FROM bodies WHERE id = 1$$),
               '^22023: .*half way round', 'a cap cannot be larger than its body');

SELECT * FROM finish();
