-- The guide's table: eight vans for two months. Each stands at home, where its position wanders by a
-- few metres, except for two drives a day along the streets: to work at 08:00, and back at 17:00.
-- Van n drives 4 + n km each way. Until the last step, positions are metres from the town's centre.
--
-- Faults:  van 2 flips to a mast 2 km off for ten minutes on 12 March;
--          van 3 sends (0, 0) three times on 20 March;
--          van 5 sends a packet of ten fixes 50 times on 2 April;
--          van 6 wanders by 40 m whenever it stands;
--          van 7 circles a block eight times on 9 April.

\ir chance.sql

CREATE TABLE fixes (vehicle text, at timestamptz, lon float8, lat float8);

WITH clock AS (
  SELECT van, day, second, 4000 + 1000 * van AS way,
         CASE WHEN (van, day) = (7, 39) THEN least(greatest(second - 28800 - 300, 0), 640) ELSE 0 END AS circling
  FROM generate_series(1, 8) van, generate_series(0, 60) day, generate_series(0, 86390, 10) second
  WHERE second % 600 = 0 OR second BETWEEN 28800 AND 30700 OR second BETWEEN 61200 AND 62500),
progress AS (
  SELECT *, least(way, 10 * greatest(second - 28800 - circling, 0))
            - least(way, 10 * greatest(second - 61200, 0)) AS gone
  FROM clock),
places AS (
  -- The first half of the way leads to the centre, and all vans turn there.
  SELECT van, day, second,
         CASE WHEN gone < way / 2 THEN (gone - way / 2) * cos(van * 0.7) ELSE (gone - way / 2) * cos(van * 0.7 + 1) END
           + 127 * sin(circling * pi() / 40) AS x,
         CASE WHEN gone < way / 2 THEN (gone - way / 2) * sin(van * 0.7) ELSE (gone - way / 2) * sin(van * 0.7 + 1) END
           + 127 * (1 - cos(circling * pi() / 40)) AS y,
         CASE WHEN van = 6 AND gone IN (0, way) THEN 80 ELSE 8 END AS noise,
         (van, day) = (2, 11) AND second BETWEEN 30000 AND 30590 AND second % 20 = 0 AS at_mast,
         (van, day) = (3, 19) AND second IN (28900, 29100, 61500) AS at_zero,
         CASE WHEN (van, day) = (5, 32) AND second BETWEEN 29000 AND 29090 THEN 50 ELSE 1 END AS copies
  FROM progress)
INSERT INTO fixes
SELECT 'van ' || van, timestamptz '2025-03-01 00:00Z' + (day * 86400 + second) * interval '1 s',
       CASE WHEN at_zero THEN 0
            ELSE 4.9 + (x + 2000 * at_mast::int + noise * (pg_temp.chance(van, day, second, 1) - 0.5)) / 67890 END,
       CASE WHEN at_zero THEN 0 ELSE 52.37 + (y + noise * (pg_temp.chance(van, day, second, 2) - 0.5)) / 111195 END
FROM places, generate_series(1, copies) ORDER BY day, second;
ANALYZE fixes;
