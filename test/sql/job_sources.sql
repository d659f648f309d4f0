-- What congestion_refresh reads and writes: any relation, name and type of id, as the caller may.
-- Each of two tracks goes 900 m on each of two days, so a whole result is (2,4,36,0).
\pset format unaligned
\pset tuples_only on
\set SHOW_CONTEXT never
CREATE SCHEMA s;
CREATE TABLE s.fixes AS
SELECT track, timestamptz '2025-01-01 12:00Z' + day * interval '24 h' + i * interval '10 s' AS at,
       ST_Point(5e5 + 100 * i, 5e6 + 1000 * day, 32631) AS point
FROM generate_series(1, 2) track, generate_series(0, 1) day, generate_series(0, 9) i;

-- It runs the job twice, the second time from the second day.
CREATE FUNCTION s.totals(source regclass) RETURNS record LANGUAGE plpgsql AS $$
DECLARE
    totals record;
BEGIN
    CALL public.congestion_refresh(source, 'track', 'at', 'point', 's.daily', commit_each_day => false);
    CALL public.congestion_refresh(source, 'track', 'at', 'point', 's.daily', since => '2025-01-02Z', commit_each_day => false);
    EXECUTE 'SELECT count(DISTINCT track), count(*), round(sum(length) / 100), count(problem) FROM s.daily' INTO totals;
    DROP TABLE s.daily;
    RETURN totals;
END
$$;

CREATE TABLE s.parts (LIKE s.fixes) PARTITION BY RANGE (at);
CREATE TABLE s.early PARTITION OF s.parts FOR VALUES FROM (MINVALUE) TO ('2025-01-02 12:00:30Z');
CREATE TABLE s.late PARTITION OF s.parts DEFAULT;
INSERT INTO s.parts TABLE s.fixes;
CREATE TABLE s.empty (LIKE s.fixes);
CREATE VIEW s.degrees AS SELECT track, at, ST_Transform(point, 4326)::geometry(Point, 4326) AS point FROM s.fixes;
SELECT source, s.totals(source) FROM unnest('{s.fixes, s.parts, s.degrees, s.empty}'::regclass[]) source;

CREATE TYPE s.pair AS (a int, b text);
CREATE TYPE s.name AS ENUM ('1', '2');
CREATE DOMAIN s.id AS int CHECK (VALUE > 0);
\set ECHO none
SELECT format('CREATE VIEW s.ids AS SELECT %s AS track, at, point FROM s.fixes; SELECT %1$L, s.totals(''s.ids'')', id),
       'DROP VIEW s.ids'
FROM unnest(ARRAY['track::text COLLATE "C"', 'track::varchar(9)', 'md5(track::text)::uuid', 'track::numeric', 'ARRAY[track]',
                  'track::s.id', 'ROW(track, NULL)::s.pair', 'track::text::s.name', 'to_json(track)', 'point(track, 0)']) id \gexec
\set ECHO all

-- Odd names stay names. A column whose own name has a comma goes first.
CREATE VIEW s."a""; DROP {source} %s" AS SELECT track AS "day,at", 0 AS day, at AS "A ' %I", point AS "$1" FROM s.fixes;
CALL congestion_refresh('s."a""; DROP {source} %s"', 'day,at', 'A '' %I', '$1', 's."select %s."', since => '2025-01-01Z');
SELECT count(DISTINCT track), count(*), round(sum(length) / 100), count(problem) FROM s."select %s.";

-- A key with a NULL in it is a track too.
CREATE VIEW s.fleets AS SELECT nullif(track, 1) AS fleet, 'a,b' AS van, at, point FROM s.fixes;
CALL congestion_refresh('s.fleets', 'fleet, van', 'at', 'point', 'S.By-Key', since => '2025-01-02Z');
SELECT track, length, gaps FROM s."by-key" ORDER BY track COLLATE "C";

-- The caller's path serves the caller's functions.
SET search_path = s;
CREATE FUNCTION s.size() RETURNS bigint LANGUAGE sql AS 'SELECT count(*) FROM fixes';
CREATE VIEW s.needs_path AS SELECT * FROM fixes WHERE size() > 0;
SELECT s.totals('needs_path');
RESET search_path;

-- A role needs SELECT, sees only its own rows, and has no right to another's target.
\set call 'CALL congestion_refresh(''s.fixes'', ''track'', ''at'', ''point'''
:call, 's.kept');
BEGIN;
\set ON_ERROR_ROLLBACK on
CREATE ROLE regress_congestion_clerk;
GRANT ALL ON SCHEMA s TO regress_congestion_clerk;
SET ROLE regress_congestion_clerk;
SELECT s.totals('s.fixes');
RESET ROLE;
GRANT SELECT ON s.fixes TO regress_congestion_clerk;
ALTER TABLE s.fixes ENABLE ROW LEVEL SECURITY;
CREATE POLICY own ON s.fixes USING (track = 1);
SET ROLE regress_congestion_clerk;
SELECT s.totals('s.fixes');
:call, 's.kept', commit_each_day => false);
ROLLBACK;

-- What is wrong with the call or the source as a whole is an error before the first day.
CREATE TABLE s.alike (LIKE s.kept);
CREATE VIEW s.shown AS TABLE s.kept;
CREATE VIEW s.others AS
SELECT *, ST_X(point) AS x, ST_Y(point) AS y, ST_MakePoint(5, 52) AS bare, ST_MakeLine(point, point) AS line FROM s.fixes;
CREATE FUNCTION s.refusal(arguments text) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
    hint text;
BEGIN
    EXECUTE format('CALL congestion_refresh(%s, commit_each_day => false)', arguments);
    RETURN 'accepted';
EXCEPTION WHEN OTHERS THEN
    GET STACKED DIAGNOSTICS hint = PG_EXCEPTION_HINT;
    RETURN concat_ws(E'\n  ', SQLSTATE || ': ' || SQLERRM, nullif(hint, ''));
END
$$;
SELECT s.refusal(arguments) FROM unnest(ARRAY[
    $$'s.fixes', 'track', 'at', 'point', 's.fixes'$$,
    $$'s.fixes', 'track', 'at', 'point', 's.alike'$$,
    $$'s.fixes', 'track', 'at', 'point', 's.shown'$$,
    $$'s.fixes', 'track', 'at', 'point', 's.daily; DROP TABLE s.fixes'$$,
    $$'s.fixes', 'track', 'at', 'point', NULL$$,
    $$'s.fixes', 'at', 'at', 'point', 's.kept'$$,
    $$'s.fixes', 'van', 'at', 'point', 's.daily'$$,
    $$'s.fixes', 'track', 'track', 'point', 's.daily'$$,
    $$'s.fixes', 'track', 'at', 'at', 's.daily'$$,
    $$'s.others', 'track', 'at', 'x,y', 's.daily'$$,
    $$'s.others', 'track', 'at', 'line', 's.daily'$$,
    $$'s.others', 'track', 'at', 'bare', 's.daily'$$,
    $$'s.degrees', 'track', 'at', 'point', 's.daily', 'shape=square'$$,
    $$'s.fixes', 'track', 'at', 'point', 's.daily', 'smooth=on'$$,
    $$'s.fixes', 'track', 'at', 'point', 's.daily', tangle_options => 'shape=disk'$$,
    $$'s.fixes', 'track', 'at', 'point', 's.daily', time_zone => 'Nowhere'$$]) arguments;
SET search_path = '';
CALL public.congestion_refresh('s.fixes', 'track', 'at', 'point', 'daily');
\echo :SQLSTATE
RESET search_path;

-- Within a transaction block it cannot commit. With commit_each_day => false, a ROLLBACK undoes it.
BEGIN;
:call, 's.daily');
\echo :LAST_ERROR_SQLSTATE
SET LOCAL search_path = public, s;
:call, 's.daily', NULL, NULL, NULL, commit_each_day => false);
SELECT count(*), current_setting('search_path') FROM s.daily;
ROLLBACK;
SELECT to_regclass('s.daily') IS NULL;

-- A procedure may call it.
DO $$ BEGIN CALL congestion_refresh('s.fixes', 'track', 'at', 'point', 's.daily'); END $$;
SELECT count(*) FROM s.daily;

SET client_min_messages = warning;
DROP SCHEMA s CASCADE;
