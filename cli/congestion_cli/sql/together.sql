-- Prints the congestion of all tracks together.

SELECT 'All tracks together:' FROM ranking HAVING count(center) > 0;
SELECT round(congestion::numeric, 2) AS congestion, ceil(upper_bound::numeric * 100) * 0.01 AS at_most,
       pg_temp.short(radius)::numeric AS radius, ST_AsText(center, 5) AS center
FROM (SELECT (ST_CongestionDetail(geom, options)).* FROM results, run WHERE congestion IS NOT NULL) whole
WHERE center IS NOT NULL;
