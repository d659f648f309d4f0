-- Tracks that tempt a repair to delete real travel or to keep what is false, each with its truth.
\ir helpers.psql
SET client_min_messages = error;  -- warnings are in expected/messages.out

-- Metres east and north of 10 E 45 N, and seconds.
CREATE FUNCTION fix(x float8, y float8, t float8) RETURNS geometry
RETURN ST_MakePointM(10 + x / 78626.7, 45 + y / 111195.08, 1700000000 + t);
CREATE FUNCTION listed(track geometry, options text) RETURNS text
RETURN (SELECT coalesce(string_agg(format('%s %s-%s', kind, first_vertex, last_vertex), ', '), '')
        FROM ST_Tangles(track::geography, options));

CREATE TABLE cases (name text, options text, metres float8, tangles text, track geometry);
INSERT INTO cases
SELECT 'a visit to a side street', 'max_gap=auto', ST_Length(track::geography, false), '', track
FROM (SELECT ST_MakeLine(fix(x, y, t) ORDER BY t) FROM (
        SELECT 400 * i, 0, 60 * i FROM generate_series(0, 10) i
        UNION ALL VALUES (4150, 0, 660), (4150, 330, 720), (4152, 333, 735), (4149, 331, 750),
                         (4147, 335, 810), (4140, 10, 870), (4180, 0, 930)
        UNION ALL SELECT 4180 + 400 * i, 0, 930 + 60 * i FROM generate_series(1, 10) i) f (x, y, t)) t (track)
UNION ALL
SELECT 'zeros that outlast a flight', '', 995, 'jump 1-300',
       ST_MakeLine(CASE WHEN i < 300 THEN ST_MakePointM(0, 0, 1700000000 + i) ELSE fix(5 * (i - 300), 0, i) END ORDER BY i)
FROM generate_series(0, 499) i
UNION ALL
SELECT 'a ship that is displaced for most of an hour', options, 21540, 'jump 31-270',
       ST_MakeLine(CASE WHEN i BETWEEN 30 AND 269 THEN fix(7000 + 500 * cos(i / 2.5), 400000 + 500 * sin(i / 2.5), 10 * i)
                        ELSE fix(60 * i, 0, 10 * i) END ORDER BY i)
FROM generate_series(0, 359) i, unnest('{"", max_speed=50}'::text[]) options GROUP BY options
UNION ALL
SELECT 'a long first leg without time', '', 6000, '',
       ST_Force2D(ST_MakeLine(fix(CASE WHEN i = 0 THEN 0 ELSE 1960 + 40 * i END, 0, 0) ORDER BY i))
FROM generate_series(0, 101) i
UNION ALL
SELECT 'a spike among three fixes', '', 20, 'jump 2-2', ST_MakeLine(ARRAY[fix(0, 0, 0), fix(10, 5e5, 10), fix(20, 0, 20)])
UNION ALL
SELECT 'ten fixes to each second', 'max_speed=50', 2999, '', ST_MakeLine(fix(i, 0, i / 10) ORDER BY i)
FROM generate_series(0, 2999) i
UNION ALL
SELECT 'times in whole minutes', 'max_speed=50', 6000, '', ST_MakeLine(fix(10 * i, 0, i / 60 * 60) ORDER BY i)
FROM generate_series(0, 600) i
UNION ALL
SELECT 'the newest fix first', 'max_speed=50', 6000, '', ST_MakeLine(fix(10 * i, 0, -i) ORDER BY i)
FROM generate_series(0, 600) i
UNION ALL
SELECT 'a clock that loses 1,024 weeks', 'max_speed=50', 5990, '',
       ST_MakeLine(fix(10 * i, 0, i - 619315200 * (i / 300)) ORDER BY i)
FROM generate_series(0, 599) i
UNION ALL
SELECT 'eight silent hours', options, 12000, tangles,
       ST_MakeLine(fix(150 * i + 150 * (i > 40)::int, 0, 15 * i + 28800 * (i > 40)::int) ORDER BY i)
FROM generate_series(0, 79) i,
     (VALUES ('', ''), ('max_gap=auto', 'gap 41-42'), ('max_gap=30000', ''), ('max_gap=60 kinds=stop', '')) v (options, tangles)
GROUP BY options, tangles
UNION ALL
SELECT '7 km in a second', 'max_gap=auto', 26500, 'gap 21-22',
       ST_MakeLine(fix(500 * i + 6500 * (i > 20)::int, 0, 60 * i - 59 * (i > 20)::int) ORDER BY i)
FROM generate_series(0, 40) i
UNION ALL
SELECT 'receivers whose clocks differ by seconds', 'smooth=on', 137770, NULL, ST_MakeLine(fix(230 * i, 0, t) ORDER BY t)
FROM generate_series(0, 599) i, LATERAL (SELECT i + 2 * sin(i * i)) clock (t)
UNION ALL
SELECT 'a step back at every tenth fix', 'smooth=on', 6000, '',
       ST_MakeLine(fix(100 * i - 180 * (i % 10 = 5)::int, 0, 20 * i) ORDER BY i)
FROM generate_series(0, 60) i;

SELECT ok(abs(ST_Length(ST_Untangle(track::geography, options), false) / metres - 1)
          < CASE WHEN options ~ 'smooth' THEN 0.01 ELSE 1e-4 END, format('%s, with %L: the length', name, options))
FROM cases;
SELECT is(listed(track, options), tangles, format('%s, with %L: the tangles', name, options))
FROM cases WHERE tangles IS NOT NULL;

SELECT is((SELECT string_agg(kind || ' ' || first_vertex, ', ')
           FROM ST_Tangles(ST_Scale('LINESTRING M(0 0 0,700 0 600,0 5e6 1200,2100 0 1800,2800 0 2400,3500 0 3000)', 1 / unit, 1 / unit),
                           format('min_radius=%s max_radius=%s', 10 / unit, 100 / unit))),
          'jump 3', format('a jump is one in units of %s m', unit))
FROM unnest('{1, 1000}'::float8[]) unit;
SELECT results_eq($$SELECT kind, first_vertex, last_vertex FROM ST_Tangles(
                      'LINESTRING M(0 0 0,10 0 1,10 0 1,900 0 1,900 0 1,950 0 1,20 0 2,30 0 3,40 0 4)', 'max_speed=40')$$,
                  $$VALUES ('replay', 3, 3), ('jump', 4, 6), ('replay', 5, 5)$$, 'runs do not cross');
SELECT is(ST_AsText(ST_Untangle(ST_SetSRID('LINESTRING(1 0,0 0,0 1)'::geometry, srid), 'min_radius=0.1 max_radius=0.1')),
          repaired, format('(0, 0) in SRID %s', srid))
FROM (VALUES (4326, 'LINESTRING(1 0,0 1)'), (3857, 'LINESTRING(1 0,0 0,0 1)')) v (srid, repaired);

-- Generated days with laps, noisy stops and spikes, whose verdicts are easy to upset.
CREATE TABLE days (name text, track geometry);
\copy days FROM test/data/unstable.tsv
CREATE FUNCTION day(wanted text) RETURNS geometry RETURN (SELECT track FROM days WHERE name = wanted);

SELECT results_eq(format('SELECT kind, first_vertex, last_vertex FROM ST_Tangles(%s) WHERE first_vertex < 500', longer),
                  $$SELECT kind, first_vertex, last_vertex FROM ST_Tangles(day('morning')) WHERE first_vertex < 500$$,
                  'later fixes change no earlier verdict: ' || longer)
FROM unnest(ARRAY[$$ST_MakeLine(day('morning'), day('afternoon'))$$,
                  $$ST_AddPoint(day('morning'), 'POINT M(-1143.47 -2088.76 3041)')$$]) longer;
SELECT ok(abs(ST_Length(ST_Untangle(other)) / ST_Length(ST_Untangle(day(name))) - 1) < 1e-3, how)
FROM (VALUES ('twice', ST_Untangle(day('twice')), 'a second pass changes nothing'),
             ('back', ST_Scale(ST_Reverse(day('back')), 'POINT ZM(1 1 1 -1)'::geometry), 'nor does the direction'),
             ('shifted', ST_RemovePoint(day('shifted'), 0), 'nor does the first fix')) v (name, other, how);

SELECT * FROM finish();
