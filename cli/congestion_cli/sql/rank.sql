-- Prints the ranking.

UPDATE ranking r SET rank = ranked.rank
FROM (SELECT key, row_number() OVER (ORDER BY congestion DESC NULLS LAST, key) AS rank FROM ranking) ranked
WHERE r.key = ranked.key;

SELECT E'\nThey are measured ' || CASE WHEN on_globe THEN 'on the globe, in metres.' ELSE 'in the plane, in their own units.' END
FROM run;
SELECT E'They have no SRID and could be in degrees, so they are not repaired. If they are longitude and '
       'latitude, add --srid 4326.\nIf not, give their scale, as in --tangle-options min_radius=10,max_radius=100.'
FROM run WHERE unit_is_unclear;
SELECT format('Their recorded length is %s, and %s once repaired. Repair is a judgement: look at its picture.',
              pg_temp.short(sum(length)), pg_temp.short(sum(untangled_length)))
FROM ranking WHERE length IS NOT NULL HAVING count(untangled_length) = count(*) AND count(*) > 0;
SELECT format(E'The median track has congestion %s; a straight line has 2 to 2.83. The worst:\n',
              round((percentile_cont(0.5) WITHIN GROUP (ORDER BY congestion))::numeric, 1))
FROM ranking HAVING max(congestion) > 0;
SELECT 'None of them has a length to measure. If each is one fix, name the column that joins them with --id.'
FROM ranking HAVING max(congestion) = 0;

SELECT rank, left(id, 40) AS id, round(congestion::numeric, 2) AS congestion, pg_temp.short(radius)::numeric AS radius,
       fixes, pg_temp.short(length)::numeric AS length, pg_temp.short(untangled_length)::numeric AS repaired,
       stops, jumps, replays, loops, gaps, ST_AsText(center, 5) AS center
FROM results WHERE congestion IS NOT NULL AND rank <= 20 ORDER BY rank;

SELECT format('Tracks that could not be measured: %s (at most 10 are shown)', count(problem))
FROM ranking HAVING count(problem) > 0;
SELECT id, problem FROM results WHERE problem IS NOT NULL ORDER BY key LIMIT 10;
