-- The alarms of congestion_refresh. Each van goes 300 m north every minute for four hours, stands
-- through the night, and does the same again. Its name says what goes wrong on the second day.
SET datestyle = ISO;
SET timezone = UTC;
CREATE TEMP TABLE fixes AS
SELECT van, day, minute, timestamp '2025-03-01 08:00' + make_interval(days => day, mins => minute) AS at,
       5::float8 AS lon, 50 + (239 * day + minute) * 300 / 111195::float8 AS lat
FROM unnest(ARRAY['clean', 'silent', 'small spike', 'swapped axes', 'no position', 'stored twice', 'far jumps',
                  'lasting leap', 'two receivers', 'circling', 'aircraft']) van,
     generate_series(0, 1) day, generate_series(0, 239) minute;
CREATE TEMP VIEW second_day AS SELECT * FROM fixes WHERE day = 1;

DELETE FROM second_day WHERE van = 'silent' AND minute BETWEEN 60 AND 180;
UPDATE second_day SET lon = lon + 0.02 WHERE van = 'small spike' AND minute = 100;
UPDATE second_day SET (lon, lat) = (lat, lon) WHERE van = 'swapped axes';
UPDATE second_day SET lat = 91 WHERE van = 'no position' AND minute >= 144;
INSERT INTO fixes SELECT * FROM second_day WHERE van = 'stored twice';
UPDATE second_day SET lon = lon + 1 WHERE van = 'far jumps' AND minute IN (100, 130);
UPDATE second_day SET lon = lon + 1 WHERE van = 'lasting leap' AND minute >= 120;
INSERT INTO fixes SELECT van, day, minute, at + interval '20 s', lon + 0.05, lat FROM second_day
WHERE van = 'two receivers' AND minute % 3 = 1 AND minute > 9;
-- Ten laps of 100 m in radius, in the last half hour.
INSERT INTO fixes
SELECT van, day, minute, at + i * interval '9 s', lon + (1 - cos(i * pi() / 10)) * 100 / 69700, lat + sin(i * pi() / 10) * 100 / 111195
FROM second_day, generate_series(1, 200) i WHERE van = 'circling' AND minute = 239;
-- This one flies at 200 m/s, and is out of sight for an hour.
UPDATE fixes SET lat = -30 + 40 * (lat - 50) WHERE van = 'aircraft';
DELETE FROM second_day WHERE van = 'aircraft' AND minute BETWEEN 60 AND 120;

CALL congestion_refresh('fixes', 'van', 'at', 'lon,lat', 'pg_temp.daily');
SELECT count(*) AS first_days, max(severity) AS severity FROM daily WHERE day = '2025-03-01';

-- One join leads from a fault to its rows.
SELECT track, alarm, severity > 0 AS has_fault, fault_began::time, fault_ended::time, count(at) AS rows,
       GeometryType(fault_place) AS place
FROM daily LEFT JOIN fixes ON van = track AND at AT TIME ZONE 'UTC' BETWEEN fault_began AND fault_ended
WHERE daily.day = '2025-03-02' AND track <> 'circling'
GROUP BY track, alarm, severity, fault_began, fault_ended, fault_place ORDER BY track COLLATE "C";

SELECT alarm, fault_began BETWEEN '2025-03-02 11:58' AND '2025-03-02 12:02' AS began_with_the_laps,
       fault_ended > '2025-03-02 12:26' AS ended_with_them, ST_DWithin(fault_place, 'SRID=4326;POINT(5.0014 51.2896)', 0.001) AS there
FROM daily WHERE (track, day) = ('circling', '2025-03-02');

-- The limit is a fifth of the rows: 40% are invalid, and 50% are replays.
SELECT track, round(severity::numeric, 6) AS severity FROM daily WHERE alarm IN ('invalid', 'replay') ORDER BY severity;
