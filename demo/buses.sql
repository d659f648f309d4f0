-- `runs`: a week of four made-up buses, with a row for each run from one end of the route to the other.
-- Each bus makes eight runs a day, of about 6 km. Buses 1 and 2 serve route A, which is straight.
-- Buses 3 and 4 serve route B, which joins A for the middle 2 km.
--
-- Fault: the run of bus 3 at noon on 5 March is stored twelve times.

\ir chance.sql

CREATE TABLE runs AS
SELECT 'bus ' || bus AS vehicle, CASE WHEN bus <= 2 THEN 'A' ELSE 'B' END AS route,
       timestamptz '2025-03-03 00:00Z' + make_interval(days => day, hours => hour) AS began,
       ST_MakeLine(ST_Point(4.9 + (x + 4 * pg_temp.chance(bus, day, hour, x, 1)) / 67890,
                            52.37 + (y + 4 * pg_temp.chance(bus, day, hour, x, 2)) / 111195)
                   ORDER BY x * (-1) ^ (hour / 2))::geography AS geog
FROM generate_series(1, 4) bus, generate_series(0, 6) day, generate_series(6, 20, 2) hour,
     generate_series(-3000, 3000, 200) x,
     LATERAL (SELECT CASE WHEN bus > 2 THEN sign(x) * greatest(abs(x) - 1000, 0) ^ 2 / 16000 ELSE 0 END) bend (y)
GROUP BY bus, day, hour;

INSERT INTO runs SELECT runs.* FROM runs, generate_series(2, 12) WHERE (vehicle, began) = ('bus 3', '2025-03-05 12:00Z');
