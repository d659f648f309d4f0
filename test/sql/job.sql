-- congestion_refresh. Two vans each go 900 m on each of two days.
CREATE TEMP TABLE fixes AS
SELECT van, timestamptz '2025-01-01 12:00Z' + day * interval '24 h' + i * interval '10 s' AS at,
       ST_Point(5e5 + 100 * i, 5e6 + 1000 * day, 32631) AS point
FROM generate_series(1, 2) van, generate_series(0, 1) day, generate_series(0, 9) i;
SET datestyle = ISO;
CALL congestion_refresh('fixes', 'van', 'at', 'point', 'pg_temp.daily');
SELECT track, day, fixes, length, gaps FROM daily ORDER BY track, day;
