-- Scores the repair on `fixes`, for bench/score.
CREATE TABLE judged AS
SELECT *, row_number() OVER whole AS n, count(*) OVER whole / 2 AS half,
       ST_UntangleWin(point, to_timestamp(t), :'options') OVER whole AS v,
       ST_Distance(point, lag(point) OVER whole, false) AS recorded
FROM (SELECT *, ST_Point(lon, lat)::geography AS point FROM fixes) f
WINDOW whole AS (PARTITION BY set, track ORDER BY t ROWS BETWEEN UNBOUNDED PRECEDING AND UNBOUNDED FOLLOWING);

CREATE TABLE tracks AS
WITH halves AS (
  SELECT *, (ST_UntangleWin(point, to_timestamp(t), :'options') OVER (PARTITION BY set, track, n > half)).kind AS kind_in_half,
         max(t) FILTER (WHERE n <= half + 1) OVER (PARTITION BY set, track) AS cut,
         (v).length + coalesce((v).gap, 0) AS repaired
  FROM judged)
SELECT set, track, sum(recorded) AS recorded, sum(repaired) AS repaired, sum(true_m) AS truth,
       sum(repaired) FILTER (WHERE true_m IS NOT NULL) AS compared,
       bool_or(kind_in_half <> (v).kind AND abs(n - half) > 100 AND abs(t - cut) > 3600) AS is_changed_by_cut,
       ST_Length(ST_Untangle(ST_Untangle(ST_MakeLine(ST_PointM(lon, lat, t) ORDER BY t)::geography, :'options'), :'options'), false) AS twice
FROM halves GROUP BY set, track;

CREATE FUNCTION percent(share float8) RETURNS numeric RETURN round(100 * share::numeric, 1);

-- A dropped fix between two fixes of a stop lies within that stop.
WITH found AS (
  SELECT set, stop, coalesce(max((v).stop) OVER (PARTITION BY set, track ORDER BY n)
                             = min((v).stop) OVER (PARTITION BY set, track ORDER BY n DESC), false) AS in_stop
  FROM judged),
stops AS (SELECT set, corr(stop, in_stop::int) AS correlation FROM found WHERE stop >= 0 GROUP BY set)
SELECT set AS "Set", count(*) AS "Tracks", round(correlation::numeric, 3) AS "Stops, correlation",
       percent(sum(repaired) / nullif(sum(recorded), 0)) AS "Length left, %",
       percent(avg((twice < 0.999 * repaired)::int)) AS "Changed by a second pass, %",
       percent(avg(is_changed_by_cut::int)) AS "Changed by a cut, %"
FROM tracks LEFT JOIN stops USING (set) GROUP BY set, correlation ORDER BY set;

SELECT set AS "Set", rtrim(track, '0123456789') AS "Kind of track", count(*) AS "Tracks",
       percent(percentile_cont(0.5) WITHIN GROUP (ORDER BY abs(compared / truth - 1))) AS "Error of length, median %",
       percent(avg(abs(compared / truth - 1))) AS "Mean %"
FROM tracks WHERE truth >= 500 GROUP BY 1, 2 ORDER BY 1, 2;
