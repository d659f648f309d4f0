-- The tables for a session of psql.

-- coalesce gives the domain's own type, which outlasts the transaction.
CREATE TABLE public.tracks AS SELECT key, id, fixes, coalesce(geom, NULL) AS geom FROM tracks;
CREATE TABLE public.fixes AS
SELECT id, CASE WHEN abs(seconds) < 1e11 THEN to_timestamp(seconds) END AS at, x, y FROM read_fixes JOIN sources USING (key);
SELECT 'The tracks are in the table "tracks", and fixes that came one to a row in "fixes".';
