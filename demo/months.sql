-- The guide's table: eight vans and two taxis for two months. Each van stands at home, where its
-- position wanders by a few metres, except for two drives a day along the streets: to work at 08:00,
-- and back at 17:00. Van n drives 4 + n km each way. The taxis criss-cross the centre from 06:00 to
-- 22:00, and report once a minute. Until the last step, positions are metres from the town's centre.
--
-- Faults:  van 1 is silent from the morning of 6 March to that of 16 March, and misses one drive to work;
--          van 2 flips to a mast 2 km off for ten minutes on 12 March;
--          van 3 sends (0, 0) three times on 20 March;
--          van 4 sends latitude 91 on 25 March, and uploads 28 March only later, from `late_fixes`;
--          van 5 sends a packet of ten fixes 50 times on 2 April;
--          van 6 wanders by 40 m whenever it stands;
--          van 7 circles a block eight times on 9 April.

\ir chance.sql

CREATE TABLE fixes (id serial PRIMARY KEY, vehicle text, at timestamp, lon float8, lat float8);

WITH clock AS (
  SELECT van, day, second, 4000 + 1000 * van AS way,
         CASE WHEN (van, day) = (7, 39) THEN least(greatest(second - 28800 - 300, 0), 640) ELSE 0 END AS circling
  FROM generate_series(1, 8) van, generate_series(0, 60) day, generate_series(0, 86390, 10) second
  WHERE (second % 600 = 0 OR second BETWEEN 28800 AND 30700 OR second BETWEEN 61200 AND 62500)
    AND NOT (van = 1 AND (day, second) > (5, 21600) AND (day, second) < (15, 36000))),
progress AS (
  SELECT *, least(way, 10 * greatest(second - 28800 - circling, 0))
            - least(way, 10 * greatest(second - 61200, 0)) AS gone
  FROM clock),
vans AS (
  -- The first half of the way leads to the centre, and all vans turn there.
  SELECT 'van ' || van AS vehicle, day, second,
         CASE WHEN gone < way / 2 THEN (gone - way / 2) * cos(van * 0.7) ELSE (gone - way / 2) * cos(van * 0.7 + 1) END
           + 127 * sin(circling * pi() / 40)
           + 2000 * ((van, day) = (2, 11) AND second BETWEEN 30000 AND 30590 AND second % 20 = 0)::int AS x,
         CASE WHEN gone < way / 2 THEN (gone - way / 2) * sin(van * 0.7) ELSE (gone - way / 2) * sin(van * 0.7 + 1) END
           + 127 * (1 - cos(circling * pi() / 40)) AS y,
         CASE WHEN van = 6 AND gone IN (0, way) THEN 80 ELSE 8 END AS noise, van AS seed
  FROM progress),
-- A fare takes twelve minutes: east or west, and then north or south, on streets 100 m apart.
addresses AS (
  SELECT taxi, day, fare,
         100 * round(30 * (pg_temp.chance(taxi, day, fare, 1) + pg_temp.chance(taxi, day, fare, 2) - 1)) AS x,
         100 * round(30 * (pg_temp.chance(taxi, day, fare, 3) + pg_temp.chance(taxi, day, fare, 4) - 1)) AS y
  FROM generate_series(1, 2) taxi, generate_series(0, 60) day, generate_series(1, 79) fare
  UNION ALL
  SELECT taxi, day, fare, 900 * taxi, 0  -- the garage
  FROM generate_series(1, 2) taxi, generate_series(0, 60) day, unnest('{0, 80, 81}'::int[]) fare),
fares AS (
  SELECT taxi, day, fare, x, y, lead(x) OVER shift - x AS dx, lead(y) OVER shift - y AS dy
  FROM addresses WINDOW shift AS (PARTITION BY taxi, day ORDER BY fare)),
taxis AS (
  SELECT 'taxi ' || taxi, day, 21600 + 720 * fare + 60 * minute, x + sign(dx) * least(gone, abs(dx)),
         y + sign(dy) * greatest(gone - abs(dx), 0), 20, 10 + taxi
  FROM fares, generate_series(0, 11) minute, LATERAL (SELECT (abs(dx) + abs(dy)) * minute / 12) so_far (gone)
  WHERE dx IS NOT NULL)
INSERT INTO fixes (vehicle, at, lon, lat)
SELECT vehicle, timestamp '2025-03-01' + (day * 86400 + second) * interval '1 s',
       4.9 + (x + noise * (pg_temp.chance(seed, day, second, 1) - 0.5)) / 67890,
       52.37 + (y + noise * (pg_temp.chance(seed, day, second, 2) - 0.5)) / 111195
FROM (TABLE vans UNION ALL TABLE taxis) places,
     generate_series(1, CASE WHEN (vehicle, day) = ('van 5', 32) AND second BETWEEN 29000 AND 29090 THEN 50 ELSE 1 END)
ORDER BY day, second, vehicle;

UPDATE fixes SET (lon, lat) = (0, 0)
WHERE vehicle = 'van 3' AND at IN ('2025-03-20 08:01:40', '2025-03-20 08:05', '2025-03-20 17:05');
UPDATE fixes SET lat = 91 WHERE vehicle = 'van 4' AND at = '2025-03-25 12:00';
CREATE TABLE late_fixes AS
WITH late AS (
  DELETE FROM fixes WHERE vehicle = 'van 4' AND at >= '2025-03-28 00:00' AND at < '2025-03-29 00:00' RETURNING *)
TABLE late;
ANALYZE fixes;
