-- Prints the ranking.

\pset tuples_only on
\pset format unaligned
\echo
SELECT format('They are measured %s.',
              CASE WHEN :'type' = 'geography' THEN 'on the globe, in metres'
                   ELSE 'in the plane, in their own units' END);
SELECT E'They have no SRID and could be in degrees, so they are not repaired. If they are longitude and '
       'latitude, add --srid 4326.\nIf not, give their scale, as in --tangle-options min_radius=10,max_radius=100.'
WHERE :'unit_is_unclear';
SELECT format('Their recorded length is %s, and %s once repaired. Repair is a judgement: look at its picture.',
              pg_temp.short(sum(length)), pg_temp.short(sum(untangled_length)))
FROM ranking WHERE length IS NOT NULL HAVING count(untangled_length) = count(*) AND count(*) > 0;
SELECT format('The median track has congestion %s; a straight line has 2 to 2.83. The worst:',
              round((percentile_cont(0.5) WITHIN GROUP (ORDER BY congestion))::numeric, 1))
FROM ranking HAVING max(congestion) > 0;
SELECT 'None of them has a length to measure. If each is one fix, name the column that joins them with --id.'
FROM ranking HAVING max(congestion) = 0;
\pset tuples_only off
\pset format aligned
\echo

SELECT rank, left(id, 40) AS id, round(congestion::numeric, 2) AS congestion, pg_temp.short(radius) AS radius,
       fixes, pg_temp.short(length) AS length, pg_temp.short(untangled_length) AS repaired,
       stops, jumps, replays, loops, gaps, ST_AsText(center, 5) AS center
FROM results WHERE congestion IS NOT NULL AND rank <= 20 ORDER BY rank;

SELECT count(problem) AS unjudged, count(problem) > 0 AS any_unjudged, count(center) > 0 AS any_ranked
FROM ranking \gset
\if :any_unjudged
  \echo 'Tracks that could not be measured:' :unjudged '(at most 10 are shown)'
  SELECT id, problem FROM results WHERE problem IS NOT NULL ORDER BY key LIMIT 10;
\endif

\if :any_ranked
  -- A file that is too large for this still gets its picture.
  \set ON_ERROR_STOP off
  \echo 'All tracks together:'
  SELECT round(congestion::numeric, 2) AS congestion,
         ceil(upper_bound::numeric * 100) * 0.01 AS at_most,
         pg_temp.short(radius) AS radius, ST_AsText(center, 5) AS center
  FROM (SELECT (ST_CongestionDetail(geom, :'options')).* FROM results WHERE congestion IS NOT NULL) whole;
  \set ON_ERROR_STOP on
\endif
