-- The peak of state plus computation, for each whole set.
SET statement_timeout = 0;  -- the other backend has its own
CREATE TEMP TABLE counted (rank int, bytes float8);
\copy (SELECT rank, false, '', geom FROM sets, lines_of(name) ORDER BY rank) TO PROGRAM 'study memory > memory.tsv'
\copy counted FROM memory.tsv

-- The comment sets this run apart from any that is already timed.
SELECT name AS "Set", at_most(bytes / segments, 100) AS "Counted, ≤ 100",
       figure(peak_bytes(whole(s) || ' -- again') / segments) AS "Resident"
FROM sets s JOIN counted USING (rank) ORDER BY rank \g memory.table
