-- ST_CongestionHotspots. This track crosses x = 10 to 11 five times and x = 50 to 51 three times,
-- at one unit a second.
CREATE TEMP TABLE tracks AS
SELECT 'LINESTRING M(0 0 0,11 0 11,10 0 12,11 0 13,10 0 14,51 0 55,50 0 56,90 0 96)'::geometry AS track;

SELECT rank, round(congestion) AS congestion, floor(ST_X(center)) AS x,
       m_min > 9.9 AND m_max < 15.1 AS first_visit, m_min > 53.9 AND m_max < 57.1 AS second_visit
FROM tracks, ST_CongestionHotspots(track, min_congestion => 5);

-- Each place has the length that ST_LengthWithin finds in it.
SELECT rank, abs(ST_LengthWithin(track, center, radius) / length - 1) < 1e-9 AS same_length
FROM tracks, ST_CongestionHotspots(track, 3);

-- With spacing, the second knot is too near to the first.
SELECT rank, round(congestion) AS congestion FROM tracks, ST_CongestionHotspots(track, 10, 5, 'spacing=60');

-- An array is measured as a whole, so two copies score twice as much.
SELECT rank, round(congestion) AS congestion FROM tracks, ST_CongestionHotspots(ARRAY[track, NULL, track], 2);
