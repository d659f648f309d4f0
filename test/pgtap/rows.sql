-- ST_UntangleWin, on a worked example and against the functions for lines.
\ir helpers.psql
SET client_min_messages = error;

CREATE FUNCTION moment(seconds float8) RETURNS timestamptz RETURN to_timestamp(1.7e9 + seconds);

CREATE TABLE example (n serial, point geometry, seconds float8, verdict text);
INSERT INTO example (point, seconds, verdict) VALUES
  ('POINT(1000 0)', 0, '(move,1,,"POINT(1000 0)",,0,,,)'),
  ('POINT(1100 0)', 10, '(move,1,,"POINT(1100 0)","LINESTRING(1000 0,1100 0)",100,,10,10)'),
  ('POINT(1100 0)', 10, '(replay,,,,,0,,0,)'),
  ('POINT(1100 9000)', 20, '(jump,,,,,0,,10,900)'),
  ('POINT(1300 0)', 30, '(move,1,,"POINT(1300 0)","LINESTRING(1100 0,1300 0)",200,,20,10)'),
  ('POINT(1400 0)', 40, '(stop,1,1,"POINT(1400 0)","LINESTRING(1300 0,1400 0)",100,,10,10)'),
  ('POINT(1400 3)', 340, '(stop,,1,"POINT(1400 0)",,0,,300,0.01)'),
  ('POINT(1400 0)', 640, '(stop,,1,"POINT(1400 0)",,0,,300,0.01)'),
  ('POINT(1400 0)', 9640, '(stop,,1,"POINT(1400 0)",,0,0,9000,0)'),
  ('POINT(1500 0)', 9650, '(move,2,,"POINT(1500 0)","LINESTRING(1400 0,1500 0)",100,,10,10)'),
  ('POINT(5500 0)', 13650, '(move,3,,"POINT(5500 0)",,0,4000,4000,1)'),
  ('POINT(5600 0)', 13660, '(move,3,,"POINT(5600 0)","LINESTRING(5500 0,5600 0)",100,,10,10)'),
  (NULL, 5, '(invalid,,,,,0,,,)'), ('POINT EMPTY', 5, '(invalid,,,,,0,,,)'),
  ('GEOMETRYCOLLECTION EMPTY', 5, '(invalid,,,,,0,,,)'), ('POINT(NaN 0)', 5, '(invalid,,,,,0,,,)'),
  ('POINT(1050 0)', NULL, '(invalid,,,,,0,,,)'), ('POINT(1050 0)', 'Infinity', '(invalid,,,,,0,,,)');
SELECT bag_eq(format($$SELECT seconds, ROW((v).kind, (v).trip, (v).stop, ST_AsText((v).geom), ST_AsText((v).step),
                                           (v).length, (v).gap, (v).seconds, (v).speed)::text
                       FROM (SELECT *, ST_UntangleWin(point, moment(seconds)) OVER (%s) AS v FROM example) f$$, frame),
              'SELECT seconds, verdict FROM example', format('every field, OVER (%s)', frame))
FROM unnest(ARRAY['', 'ORDER BY n DESC', 'ORDER BY seconds ROWS CURRENT ROW']) frame;

-- Drives with waits, spikes, outages, rows that are sent twice and rows that lack something.
SELECT setseed(0.5);
CREATE TABLE fixes AS
WITH steps AS (
  SELECT track, i, (ARRAY[1, 10, 60])[track % 3 + 1] AS pause, (i / (20 + track) + track) % 3 > 0 AS moves,
         random() AS luck, track + i / 15 AS heading
  FROM generate_series(1, 30) track, generate_series(1, 300) i),
places AS (
  SELECT track, luck, sum(pause + 5000 * (luck < 0.01)::int) OVER w + track / 8.0 AS seconds,
         sum(8 * pause * moves::int * cos(heading)) OVER w + 9 * random() + 30000 * (luck > 0.98)::int AS x,
         sum(8 * pause * moves::int * sin(heading)) OVER w + 9 * random() AS y
  FROM steps WINDOW w AS (PARTITION BY track ORDER BY i))
SELECT row_number() OVER () AS id, track, CASE WHEN luck NOT BETWEEN 0.50 AND 0.51 THEN moment(seconds) END AS at,
       CASE WHEN luck NOT BETWEEN 0.60 AND 0.61 THEN ST_Point(5e5 + x, 5e6 + y, 32631) END AS geometry
FROM places, generate_series(1, CASE WHEN luck BETWEEN 0.1 AND 0.13 OR luck > 0.995 THEN 3 ELSE 1 END) ORDER BY random();
ALTER TABLE fixes ADD geography geography GENERATED ALWAYS AS (ST_Transform(geometry, 4326)::geography) STORED;

-- The tracks on which rows and line disagree.
CREATE FUNCTION disagreements(type text, options text) RETURNS SETOF int LANGUAGE plpgsql AS $f$
BEGIN
  RETURN QUERY EXECUTE format($$
    WITH judged AS (
      SELECT track, at, %1$s::geometry AS point, ST_UntangleWin(%1$s, at, $1) OVER (PARTITION BY track) AS v FROM fixes),
    numbered AS (
      SELECT *, row_number() OVER (PARTITION BY track ORDER BY at, (v).kind = 'replay') AS vertex
      FROM judged WHERE at IS NOT NULL AND point IS NOT NULL),
    lines AS (
      SELECT track, ST_MakeLine(ST_PointM(ST_X(point), ST_Y(point), extract(epoch FROM at), ST_SRID(point)) ORDER BY vertex)::%1$s AS line,
             sum((v).length) + coalesce(sum((v).gap), 0) AS length, sum(ST_Length((v).step %2$s)) / sum((v).length) AS steps,
             ST_RemoveRepeatedPoints(ST_MakeLine((v).geom::geometry ORDER BY vertex)) AS repaired
      FROM numbered GROUP BY track),
    tangles AS MATERIALIZED (SELECT track, t.* FROM lines, ST_Tangles(line, 'max_gap=auto ' || $1) t),
    expected AS (
      SELECT track, vertex, lag(at) OVER (PARTITION BY track ORDER BY vertex) = at AS is_copy,
             array_agg(kind) FILTER (WHERE kind <> 'gap') || '{}' AS kinds,
             bool_or(kind = 'gap' AND vertex = last_vertex) AS ends_gap
      FROM numbered LEFT JOIN (SELECT *, generate_series(first_vertex, last_vertex) AS vertex FROM tangles) t USING (track, vertex)
      GROUP BY track, vertex, at)
    SELECT track FROM lines, ST_Untangle(line, $1) untangled
    WHERE (abs(length - ST_Length(untangled %2$s)) < 1e-3 AND abs(steps - 1) < 1e-6
           AND repaired = ST_RemoveRepeatedPoints(ST_Force2D(untangled::geometry))) IS NOT TRUE
    UNION SELECT track FROM numbered JOIN expected USING (track, vertex)
    WHERE (v).kind <> CASE WHEN is_copy AND 'replay' = ANY (kinds) THEN 'replay' WHEN 'jump' = ANY (kinds) THEN 'jump'
                           WHEN 'stop' = ANY (kinds) THEN 'stop' ELSE 'move' END
       OR ((v).gap IS NOT NULL) <> (ends_gap IS TRUE)
    UNION SELECT track FROM judged WHERE ((v).kind = 'invalid') <> (at IS NULL OR point IS NULL)$$,
    type, CASE type WHEN 'geography' THEN ', false' END) USING options;
END
$f$;
SELECT is_empty(format('SELECT disagreements(%L, %L)', type, options), format('rows agree with lines: %s, %L', type, options))
FROM unnest('{geometry, geography}'::text[]) type,
     unnest('{"", smooth=on, "jumps=impossible max_gap=100", max_speed=9, kinds=stop+gap, "kinds=jump max_gap=none"}'::text[]) options;

CREATE TABLE judged AS SELECT *, ST_UntangleWin(geometry, at) OVER (PARTITION BY track) AS v FROM fixes;
SELECT bag_eq($$SELECT DISTINCT (v).kind FROM judged UNION SELECT 'gap' FROM judged WHERE (v).gap > 0$$,
              '{move, stop, jump, replay, invalid, gap}'::text[], 'those tracks have every kind');
SELECT is_empty($$SELECT FROM judged WHERE (v).geom IS NOT NULL GROUP BY track, at HAVING count(*) > 1$$,
                'of equal rows, one is kept');
SELECT is_empty($$SELECT FROM (SELECT v, lag(v) OVER w AS last, max((v).trip) OVER (w ROWS UNBOUNDED PRECEDING EXCLUDE CURRENT ROW) AS trips
                               FROM judged WHERE (v).geom IS NOT NULL WINDOW w AS (PARTITION BY track ORDER BY at)) f
                  WHERE (v).trip IS DISTINCT FROM CASE WHEN (v).stop = (last).stop THEN NULL WHEN trips IS NULL THEN 1
                                                       WHEN (last).stop > 0 OR (v).gap >= 0 THEN trips + 1 ELSE trips END$$,
                'a trip starts after each stop and gap');

CREATE VIEW coarse AS SELECT id, track, date_trunc('minute', at) AS at, geometry FROM fixes;
SELECT bag_eq($$SELECT track, at, geometry::text, ST_UntangleWin(geometry, at) OVER (PARTITION BY track ORDER BY id)::text FROM coarse$$,
              $$SELECT track, at, geometry::text, ST_UntangleWin(geometry, at) OVER (PARTITION BY track ORDER BY id DESC)::text FROM coarse$$,
              'rows with one time have the same verdicts in any order');
SELECT is(round(sum((v).length)), 5990::float8, format('times in whole minutes keep the way towards %s', heading))
FROM (SELECT heading, ST_UntangleWin(ST_Point(5e5 + 10 * i * sind(heading), 10 * i * cosd(heading)), moment(40 + i / 60 * 60))
                        OVER (PARTITION BY heading ORDER BY hashint4(i)) AS v
      FROM generate_series(0, 599) i, generate_series(0, 300, 60) heading) f GROUP BY heading;

SELECT results_eq($$SELECT ST_AsEWKT((v).geom), ST_AsEWKT((v).step) FROM (
                      SELECT ST_UntangleWin(p::geometry, moment(t)) OVER (ORDER BY t) AS v
                      FROM (VALUES ('SRID=3857;POINT(0 0 1 2)', 0), ('SRID=3857;POINT(90 0 3 4)', 9), ('SRID=3857;POINT(180 0)', 18)) v (p, t)) f$$,
                  $$VALUES ('SRID=3857;POINT(0 0 1 2)', NULL), ('SRID=3857;POINT(90 0 3 4)', 'SRID=3857;LINESTRING(0 0 1 2,90 0 3 4)'),
                           ('SRID=3857;POINT(180 0)', 'SRID=3857;LINESTRING(90 0,180 0)')$$, 'the SRID, Z and M are kept');
SELECT bag_eq($$SELECT (ST_UntangleWin('POINT(5 5)'::geography, moment(0), NULL) OVER ()).kind FROM generate_series(1, 2)$$,
              '{move, replay}'::text[], 'of two equal rows alone, one is a replay');
SELECT is((ST_UntangleWin('POINT(0 0)'::geography, moment(0)) OVER ()).kind, 'jump', '(0, 0) is a jump even alone');
SELECT ok(near(ST_Congestion((v).step), 2), 'steps of geography are measured in metres, with disks')
FROM (SELECT ST_UntangleWin(ST_Point(i / 1e3, i / 1e3)::geography, moment(10 * i)) OVER () AS v FROM generate_series(1, 9) i) f;

CREATE SEQUENCE reads;
CREATE FUNCTION counted(point geometry) RETURNS geometry STABLE LANGUAGE plpgsql AS 'BEGIN PERFORM nextval(''reads''); RETURN point; END';
CREATE TABLE all_fields AS SELECT (ST_UntangleWin(counted(point), moment(seconds)) OVER (ORDER BY n ROWS 1 PRECEDING)).* FROM example;
SELECT is(currval('reads'), count(*), 'each row is read once, whatever the frame and the fields') FROM example;

SELECT matches(error_of(format('SELECT ST_UntangleWin(%s) OVER () FROM generate_series(1, 2) i', arguments)), error, arguments)
FROM (VALUES ($$'LINESTRING(0 0,1 1)'::geometry, now()$$, '^22023: a fix must be a POINT HINT: .*ST_DumpPoints'),
             ($$ST_Point(0, 0, 32630 + i), now()$$, '^22023: mixed SRIDs: 32631 and 32632'),
             ($$ST_Point(1, 1, 4326), now()$$, '^22023: .*degrees.*HINT: Cast it to geography'),
             ($$NULL::geometry, NULL, 'shape=disk'$$, '^22023: unknown option'),
             ($$ST_Point(0, 0), now(), 'max_gap=' || i$$, '^22023: options must be the same')) cases (arguments, error);
SET congestion.max_memory = '256kB';
SELECT matches(error_of('SELECT ST_UntangleWin(geometry, at) OVER () FROM fixes'), '^54000: .*max_memory', 'it obeys the memory limit');

SELECT * FROM finish();
