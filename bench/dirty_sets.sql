-- Generated sets like those that fleets really record.
\ir ../demo/taxis.sql

-- Vans that stand for a day while their position wanders by a few metres.
CREATE TABLE parked AS
SELECT id, ST_MakeLine(ST_Point(10 + id + 3 * pg_temp.noise() / 71475, 50 + 3 * pg_temp.noise() / 111195, 4326)) AS geom
FROM generate_series(1, 50) id, generate_series(1, 1440) GROUP BY id;
