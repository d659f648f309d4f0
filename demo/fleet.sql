-- A day of delivery vans on a street grid: `pings`, the `tracks` made of them, and the faults that
-- were `planted`. Until the last step, positions are metres along the streets.

\ir chance.sql

CREATE TABLE planted (van int, id text GENERATED ALWAYS AS ('van ' || van::text) STORED, fault text);
INSERT INTO planted (van, fault) VALUES
  (7, 'drifts while parked'),
  (12, 'flips between two positions'),
  (18, 'replays its buffer'),
  (23, 'circles one block'),
  (31, 'jumps to a phone mast'),
  (36, 'reports NaN');

-- Each van drives 48 blocks of 150 m with a fix every 50 m, and changes its general heading twice.
CREATE TEMP TABLE fixes AS
WITH blocks AS (
  SELECT van, block, pi() / 2 * (van + block / 16 + floor(2 * pg_temp.chance(van, block / 2))) AS heading
  FROM generate_series(1, 40) van, generate_series(0, 47) block
)
SELECT van, (3 * block + third)::numeric AS step,
       sum(50 * cos(heading)) OVER route AS x, sum(50 * sin(heading)) OVER route AS y
FROM blocks, generate_series(0, 2) third
WINDOW route AS (PARTITION BY van ORDER BY block, third);

-- A fault puts more fixes between two good ones.
INSERT INTO fixes
SELECT van, step + i / 1000.0, x + 30 * pg_temp.chance(i, 1) - 15 + 12 * sin(i / 9.0),
       y + 30 * pg_temp.chance(i, 2) - 15 + 12 * cos(i / 13.0)
FROM fixes, generate_series(1, 150) i WHERE van = 7 AND step = 70
UNION ALL
SELECT van, step + i / 1000.0, x + i % 2 * 70, y + i % 2 * 45
FROM fixes, generate_series(1, 40) i WHERE van = 12 AND step = 50
UNION ALL
SELECT van, step + i / 1000.0,
       x + 50 * ('{0,1,2,3,3,3,3,2,1,0,0,0}'::int[])[i % 12 + 1],
       y + 50 * ('{0,0,0,0,1,2,3,3,3,3,2,1}'::int[])[i % 12 + 1]
FROM fixes, generate_series(1, 84) i WHERE van = 23 AND step = 59
UNION ALL
SELECT f.van, f.step + 0.5, mast.x + 260, mast.y - 340
FROM fixes f JOIN fixes mast ON mast.van = f.van AND mast.step = 75
WHERE f.van = 31 AND f.step BETWEEN 60 AND 90 AND f.step % 2 = 0
UNION ALL
SELECT 36, 100.5, 'NaN', 'NaN';

-- Add a few metres of receiver noise, turn the grid off north, and place it in Chicago.
CREATE TABLE pings AS
SELECT van, step,
       timestamptz '2025-03-04 08:00Z' + van * interval '4 min'
         + row_number() OVER (PARTITION BY van ORDER BY step) * interval '5 s' AS at,
       -87.68 + (x * cos(0.3) - y * sin(0.3) + 6 * pg_temp.chance(van, step, 3)) / 82900 AS lon,
       41.88 + (x * sin(0.3) + y * cos(0.3) + 6 * pg_temp.chance(van, step, 4)) / 111100 AS lat
FROM fixes;

-- A replay sends the same fixes again, with their times.
INSERT INTO pings
SELECT van, 92 + i / 100.0 + step / 100000, at, lon, lat
FROM pings, generate_series(1, 9) i WHERE van = 18 AND step BETWEEN 81 AND 92;

CREATE TABLE tracks AS
SELECT van AS key, 'van ' || van AS id, count(*) AS fixes,
       ST_SetSRID(ST_MakeLine(ST_MakePointM(lon, lat, extract(epoch FROM at)) ORDER BY step), 4326)
         ::geography AS geom
FROM pings GROUP BY van;
