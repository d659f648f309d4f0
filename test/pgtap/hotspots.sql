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

-- The knots of ranks 2 and 3 are each 99 or 100 from the first along one axis.
SELECT is((SELECT count(*) FROM ST_CongestionHotspots(track(), 10, 5, 'spacing=' || spacing)),
          wanted::bigint, format('spacing=%s leaves %s', spacing, wanted))
FROM (VALUES (0::float8, 3), (90, 3), (110, 1), (1e308, 1)) cases(spacing, wanted);
SELECT results_eq($$
    SELECT rank, round(ST_X(center)::numeric, 2)::float8 FROM ST_CongestionHotspots((
      SELECT ST_MakeLine(CASE WHEN i < 65 THEN ST_Point(10, 50 + i % 2 * 0.00315)
                              ELSE ST_Point(10.1 + 1e-4 * sin(i * i), 50 + 1e-4 * cos(i * i * i)) END ORDER BY i)
      FROM generate_series(0, 150) i)::geography, 5, 50, 'max_radius=25 spacing=500')$$,
    'VALUES (1, 10::float8), (2, 10.1)', 'with spacing, a flip of 350 m takes one rank and jitter the next');
SELECT matches(error_of($$SELECT ST_Packedness(track(), 'spacing=1')$$), '^22023: unknown option "spacing"',
               'only hotspots take spacing');

SELECT results_eq('SELECT rank, near(congestion, 80 - 20 * rank), floor(m_min / 1000)::int
                   FROM ST_CongestionHotspots((SELECT array_agg(geom) FROM knots), min_congestion => 5)',
                  'VALUES (1, true, 3), (2, true, 1), (3, true, 2)', 'an array is measured as a whole');
SELECT ok(near(congestion, 20) AND ST_SRID(center) = 4326 AND m_min >= 0 AND m_max <= 6,
          'overlaid geographies add up, past NULL, and M is kept if only a later one has it')
FROM ST_CongestionHotspots(ARRAY[NULL, ST_Force2D(knot(10, 0, 4)), NULL, knot(10, 0, 6)]::geography[], 1);
SELECT is((SELECT count(*) FROM ST_CongestionHotspots(lines)), 0::bigint, format('%L has no hotspots', lines))
FROM (VALUES ('{}'::geometry[]), ('{NULL}'), (NULL)) cases(lines);
SELECT matches(error_of('SELECT ST_CongestionHotspots(ARRAY[track(), knot(0, 0, 2)])'), '^22023: mixed SRIDs',
               'an array has one SRID');

SELECT matches(error_of(format('SELECT ST_CongestionHotspots(track(), %s)', arguments)), error,
               arguments || ' is refused')
FROM (VALUES ('-1', '^22023: argument "max_count"'),
             ($$1, 'NaN'$$, '^22023: argument "min_congestion"'),
             ($$1, 0, 'spacing=-1'$$, '^22023: .*spacing'),
             ($$0, 0, 'typo=1'$$, '^22023: unknown option'),
             ($$1, 0, 'method=quadtree'$$, '^22023: ')) cases(arguments, error);

SELECT * FROM finish();
