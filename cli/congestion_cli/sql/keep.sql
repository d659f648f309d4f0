-- The tables for a session of psql.

CREATE TABLE public.tracks AS TABLE tracks;
CREATE TABLE public.fixes AS
SELECT id, CASE WHEN abs(seconds) < 1e11 THEN to_timestamp(seconds) END AS at, x, y FROM read_fixes JOIN sources USING (key);
\echo 'The tracks are in the table "tracks", and fixes that came one to a row in "fixes".'
