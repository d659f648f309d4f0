-- ST_CongestionHotspots.
\ir helpers.psql

CREATE TABLE knots (rank int, passes int, start_time float8, geom geometry);
INSERT INTO knots VALUES (2, 20, 1000, knot(100, 0, 20, 1000)), (3, 10, 2000, knot(0, 100, 10, 2000)),
                         (1, 30, 3000, knot(100, 100, 30, 3000));
CREATE FUNCTION track() RETURNS geometry RETURN (SELECT ST_SetSRID(ST_Collect(geom), 3857) FROM knots);
CREATE TABLE found AS SELECT * FROM ST_CongestionHotspots(track(), min_congestion => 5);

SELECT results_eq('SELECT rank FROM found', ARRAY[1, 2, 3], 'three knots give three rows');
SELECT ok(near(f.congestion, 2 * passes) AND ST_Intersects(f.geom, ST_SetSRID(k.geom, 3857))
          AND ST_Equals(f.geom, ST_Expand(center, radius))
          AND abs(length_inside(track(), f.geom) / length - 1) < 1e-6
          AND m_min BETWEEN start_time AND start_time + 1
          AND m_max BETWEEN start_time + passes - 1 AND start_time + passes,
          format('row %s is the knot of %s passes, with its time', rank, passes))
FROM knots k JOIN found f USING (rank);

SELECT is((SELECT count(*) FROM ST_CongestionHotspots(track(), max_count, min_congestion, NULL)),
          wanted::bigint, format('max_count %L and min_congestion %L', max_count, min_congestion))
FROM (VALUES (2, 0::float8, 2), (0, 0, 0), (2147483647, 30, 2), (3, -1, 3), (3, '-infinity', 3),
             (10, 'infinity', 0), (NULL, 0, 0), (10, NULL, 0)) cases(max_count, min_congestion, wanted);
SELECT is_empty('SELECT * FROM ST_CongestionHotspots(NULL)', 'NULL has no hotspots');
SELECT is_empty($$SELECT * FROM ST_CongestionHotspots('LINESTRING(1 1,1 1)')$$, 'nor has a point');
SELECT is(count(*), 10::bigint, 'ten are found by default') FROM ST_CongestionHotspots(walk(1, 400));
SELECT is_empty('WITH h AS (SELECT * FROM ST_CongestionHotspots(walk(1, 400)))
                 SELECT a.rank, b.rank FROM h a JOIN h b ON a.rank < b.rank
                 WHERE b.congestion > a.congestion * 1.01
                    OR ST_Intersects(b.geom, ST_Expand(a.center, 1.999 * a.radius))',
                'later places are no worse, and stay clear of the earlier ones doubled');

SELECT ok(m_min IS NULL AND m_max IS NULL, 'no M gives NULL for ' || wkt)
FROM unnest(ARRAY['LINESTRING Z(0 0 1,1 0 2)', 'LINESTRING M(0 0 NaN,1 0 NaN)']) wkt,
     ST_CongestionHotspots(wkt, 1);
SELECT ok(ST_NDims(center) = 3 AND m_min BETWEEN 50 AND 51 AND m_max BETWEEN 51 AND 52,
          'Z and M are told apart')
FROM ST_CongestionHotspots('LINESTRING ZM(0 0 7 50,0 0 8 51,0 0 7 52)', 1, 0, 'dims=3');
SELECT ok(near(congestion, 12) AND ST_SRID(geom) = 4326 AND m_min < m_max, 'geography is accepted')
FROM ST_CongestionHotspots(knot(10, 0, 6)::geography, 1);
SELECT ok(near(max(congestion), 6), 'a long retraced arc has 6')
FROM ST_CongestionHotspots('LINESTRING(0 0,20 0,15 0,40 0)'::geography);
SELECT is(count(*), 3::bigint, 'it works in a select list')
FROM (SELECT ST_CongestionHotspots(geom, 1) FROM knots) each_knot;

SELECT matches(error_of(format('SELECT ST_CongestionHotspots(track(), %s)', arguments)), error,
               arguments || ' is refused')
FROM (VALUES ('-1', '^22023: argument "max_count"'),
             ($$1, 'NaN'$$, '^22023: argument "min_congestion"'),
             ($$0, 0, 'typo=1'$$, '^22023: unknown option'),
             ($$1, 0, 'method=quadtree'$$, '^22023: ')) cases(arguments, error);

SELECT * FROM finish();
