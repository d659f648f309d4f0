-- ST_Tangles and ST_Untangle. The judgement itself is tested in test/native/tangles/.
\ir helpers.psql
SET client_min_messages = error;  -- warnings are in expected/messages.out

-- East at 10 m/s, with a fix every 10 s. Vertex 6 is a spike, 11 to 71 wait within 1 m of (1000 0)
-- for ten minutes, and 76 and 77 repeat 74 and 75.
CREATE TABLE fixes AS
SELECT row_number() OVER (ORDER BY place) AS vertex, i,
       ST_MakePoint(CASE WHEN i < 10 THEN i * 100 WHEN i <= 70 THEN 1000 ELSE (i - 60) * 100 END,
                    CASE WHEN i = 5 THEN 5000 WHEN i BETWEEN 11 AND 69 THEN i % 3 - 1 ELSE 0 END,
                    7, i * 10) AS geom
FROM (SELECT i, i FROM generate_series(0, 80) i UNION ALL VALUES (73, 74.1), (74, 74.2)) t (i, place);
CREATE FUNCTION track() RETURNS geometry
RETURN (SELECT ST_SetSRID(ST_MakeLine(geom ORDER BY vertex), 32616) FROM fixes);
CREATE FUNCTION repaired() RETURNS geometry
RETURN (SELECT ST_SetSRID(ST_MakeLine(geom ORDER BY vertex), 32616) FROM fixes
        WHERE vertex NOT IN (6, 76, 77) AND vertex NOT BETWEEN 12 AND 70);
CREATE FUNCTION on_globe(geom geometry, srid int DEFAULT 4326) RETURNS geography
RETURN ST_SetSRID(ST_Translate(ST_Scale(geom, 1 / 111195.0797, 1 / 111195.0797), 179.99, 0), srid)::geography;

SELECT results_eq('SELECT part, first_vertex, last_vertex, kind, m_min, m_max FROM ST_Tangles(track())',
                  $$VALUES (1, 6, 6, 'jump', 50::float8, 50::float8), (1, 11, 71, 'stop', 100, 700),
                           (1, 76, 77, 'replay', 730, 740)$$, 'each fault is a row, in order');
SELECT results_eq('SELECT ST_AsEWKT(center), radius, length FROM ST_Tangles(track())',
                  $$VALUES ('SRID=32616;POINT(500 5000)', 0::float8, 0::float8),
                           ('SRID=32616;POINT(1000 0)', 1, 80), ('SRID=32616;POINT(1350 0)', 50, 100)$$,
                  'with its place and its length');
SELECT results_eq('SELECT round(false_length::numeric, 6) FROM ST_Tangles(track())',
                  ARRAY[round(2 * sqrt(25010000.0) - 200, 6), 80, 200],
                  'and what it adds to the length');
SELECT ok(ST_AsEWKB(t.geom) = ST_AsEWKB(ST_SetSRID(CASE WHEN count(*) = 1 THEN ST_GeometryN(ST_Collect(f.geom), 1)
                                                        ELSE ST_MakeLine(f.geom ORDER BY vertex) END, 32616)),
          format('geom is the %s as recorded', kind))
FROM ST_Tangles(track()) t JOIN fixes f ON vertex BETWEEN first_vertex AND last_vertex GROUP BY kind, t.geom;
SELECT is(ST_AsEWKT(ST_Untangle(track())), ST_AsEWKT(repaired()), 'the repair keeps the SRID, Z and M');
SELECT ok(ST_IsValidTrajectory(ST_Untangle(track())), 'and is a trajectory');

SELECT is(ST_AsEWKB(ST_Untangle(on_globe(track(), srid))::geometry), ST_AsEWKB(on_globe(repaired(), srid)::geometry),
          format('geography in SRID %s is repaired across the antimeridian', srid))
FROM unnest(ARRAY[4326, 4269]) srid;
SELECT ok(abs(sum(false_length) - ST_Length(g, false) + ST_Length(ST_Untangle(g), false)) < 1e-3,
          format('false lengths add up in SRID %s', ST_SRID(g)))
FROM unnest(ARRAY[on_globe(track()), on_globe(track(), 104905)]) g, ST_Tangles(g) GROUP BY g;
SELECT is(ARRAY[pg_typeof(ST_Untangle(on_globe(track()))), pg_typeof(ST_Untangle('POINT(0 0)'))],
          '{geography,geometry}'::regtype[], 'the type is kept, and a literal is geometry');

CREATE TABLE multi AS SELECT ST_Collect(ARRAY[repaired(), 'SRID=32616;LINESTRING ZM EMPTY', track()]) AS geom;
SELECT results_eq('SELECT part, first_vertex FROM multi, ST_Tangles(multi.geom)',
                  'VALUES (1, 10), (3, 6), (3, 11), (3, 76)', 'parts are counted, and judged alone');
SELECT is(ST_AsEWKT(ST_Untangle(geom)),
          ST_AsEWKT(ST_Collect(ARRAY[repaired(), 'SRID=32616;LINESTRING ZM EMPTY', repaired()])), 'and kept')
FROM multi;
SELECT is(ST_AsEWKT(ST_Untangle(ST_Force3DM(track()))), ST_AsEWKT(ST_Force3DM(repaired())), 'M needs no Z');
SELECT is(string_agg(kind, ' '), 'jump', 'without M there is no replay, and no stop so short')
FROM ST_Tangles(ST_Force2D(track())) WHERE m_min IS NULL AND m_max IS NULL;

SELECT ok(ST_AsEWKB(ST_Untangle(geom)) = ST_AsEWKB(geom) AND NOT EXISTS (SELECT FROM ST_Tangles(g.geom)),
          ST_AsText(geom) || ' has no tangles, and comes back as it is')
FROM unnest(ARRAY['POINT(500 1)', 'POINT EMPTY', 'LINESTRING M EMPTY', 'MULTILINESTRING EMPTY',
                  'GEOMETRYCOLLECTION EMPTY', 'LINESTRING(500 0,500 0)', 'LINESTRING M(500 0 1,500 0 1)',
                  'LINESTRING(-0 0,900 0,0 0)', 'LINESTRING M(0 0 0,1e300 0 NaN,1e-300 1e308 1e300)',
                  'MULTILINESTRING Z((0 0 NaN,300 0 1))']::geometry[]) g (geom);
SELECT is(ST_Untangle(NULL), NULL, 'NULL gives NULL');
SELECT is_empty('SELECT * FROM ST_Tangles(NULL)', 'and no rows');

SELECT is((SELECT string_agg(kind, ' ') FROM ST_Tangles(track(), options)), kinds, format('options %L', options))
FROM (VALUES (NULL, 'jump stop replay'), ('KINDS = Replay+jump', 'jump replay'), ('kinds=loop', NULL),
             ('kinds=all max_speed=none max_radius=none', 'jump stop replay'),
             ('jumps=impossible', 'stop replay'), ('jumps=impossible max_gap=auto', 'gap gap stop replay'),
             ('jumps=likely smooth=on max_gap=none', 'jump stop replay'),
             ('min_duration=3600', 'jump replay'), ('min_duration=none kinds=stop+replay', NULL),
             ('max_radius=0.4', 'jump replay'), ('min_radius=2000 kinds=jump', NULL),
             ('min_radius=2000 max_speed=11 kinds=jump', 'jump')) cases (options, kinds);
SELECT is(ST_NPoints(ST_Untangle(track(), 'kinds=stop')), 83 - 59, 'only the kinds asked for are repaired');

SELECT is(ST_AsText(ST_Untangle('LINESTRING(200 0,NaN 0,300 0)', 'nonfinite=skip')), 'LINESTRING(200 0,300 0)',
          'nonfinite=skip drops a vertex');
SELECT results_eq($$SELECT kind, first_vertex, center IS NULL, false_length
                    FROM ST_Tangles('LINESTRING(200 0,NaN 0,300 0)', 'nonfinite=skip')$$,
                  $$VALUES ('jump', 2, true, 0::float8)$$, 'as a jump');
SELECT is(ST_AsText(ST_Untangle('LINESTRING(200 0,NaN 0)', 'nonfinite=skip')), 'LINESTRING EMPTY',
          'one vertex is no line');
SELECT is(ST_NPoints(ST_Untangle(ST_SetSRID(ST_Scale(track(), 1e-5, 1e-5), 4326), 'min_radius=1e-4 max_radius=1e-3')), 20,
          'degrees work with both radii, and lose the fix at (0, 0)');

SELECT matches(error_of(format('SELECT %s(%s)', name, arguments)), error, format('%s(%s) is refused', name, arguments))
FROM unnest('{ST_Tangles,ST_Untangle}'::text[]) name, (VALUES
    ($$'POLYGON((0 0,1 0,0 1,0 0))'$$, '^22023: .*LINESTRING.*HINT: .*ST_Boundary'),
    ($$'MULTIPOINT(0 0,1 0)'$$, '^22023: .*HINT: .*ST_MakeLine'),
    ($$'CIRCULARSTRING(0 0,1 1,2 0)'$$, '^22023: .*HINT: .*ST_CurveToLine'),
    ($$'MULTILINESTRING((0 0,1 1),(0 0,NaN 1))'$$, '^22023: vertex 2 of part 2 .*nonfinite=skip'),
    ($$'SRID=4326;LINESTRING(0 0,1 1)'$$, '^22023: .*degrees.*HINT: Cast it to geography'),
    ($$'SRID=4269;LINESTRING(0 0,1 1)', 'max_radius=1'$$, '^22023: .*degrees'),
    ($$'LINESTRING(0 0,500 0)', 'max_speed=5'$$, '^22023: .*needs a track with times'),
    ($$track(), 'tolerance=1'$$, '^22023: unknown option.*min_radius, max_radius, min_duration, max_speed, kinds, nonfinite'),
    ($$track(), 'kinds=jump+'$$, '^22023: option "kinds"'),
    ($$track(), 'smooth=1'$$, '^22023: option "smooth"'),
    ($$track(), 'jumps=all'$$, '^22023: option "jumps"'),
    ($$track(), 'max_gap=0'$$, '^22023: option "max_gap"'),
    ($$track(), 'min_radius=0'$$, '^22023: option "min_radius"'),
    ($$track(), 'min_radius=9 max_radius=8'$$, '^22023: .*must not be above'),
    ($$track(), 'max_speed=9 min_duration=none'$$, '^22023: .*needs time')) cases (arguments, error);
SELECT matches(error_of($$SELECT ST_Packedness(track(), 'kinds=stop')$$), '^22023: unknown option',
               'the other functions do not take these options');

SET congestion.max_memory = '256kB';
SELECT matches(error_of(format('SELECT %s(ST_Scale(walk(1, 5000), 1e3, 1e3))', name)), '^54000: .*max_memory',
               name || ' obeys the memory limit')
FROM unnest('{ST_Tangles,ST_Untangle}'::text[]) name;

SELECT * FROM finish();
