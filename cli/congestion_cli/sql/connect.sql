-- Finds the extensions named in :needed, wherever they are. All that the other steps make is temporary.

SET client_min_messages = warning; -- longitudes past 180 are wrapped with a notice for each row
SET jit = off;
SET timezone = 'UTC';
SET datestyle = 'ISO';
SET extra_float_digits = 1;
SELECT current_schema() AS home \gset
SELECT format('DO $$ BEGIN RAISE %L USING HINT = %L; END $$', 'the database lacks the extension ' || name,
              format('Run there: CREATE EXTENSION %s CASCADE;', name))
FROM unnest(:'needed'::text[]) name WHERE name NOT IN (SELECT extname FROM pg_extension) \gexec
SELECT format('DO $$ BEGIN RAISE %L USING HINT = %L; END $$', 'the database has congestion ' || extversion,
              'Run there: ALTER EXTENSION congestion UPDATE;')
FROM pg_extension WHERE extname = 'congestion' AND extname = ANY (:'needed') AND extversion IN ('0.1.0', '0.2.0') \gexec
SELECT set_config('search_path', string_agg(extnamespace::regnamespace::text, ', '), false) AS path
FROM pg_extension WHERE extname = ANY (:'needed') \gset
