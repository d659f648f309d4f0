-- `taxis`: five made-up taxis that report once a minute, so that their 105,000 segments cut across
-- the blocks of a busy centre.

SELECT setseed(0.25) \g /dev/null
CREATE FUNCTION pg_temp.noise() RETURNS float8 RETURN sqrt(-2 * ln(1 - random())) * cos(2 * pi() * random());

CREATE TABLE taxis AS
WITH fares AS (
  SELECT n, round(pg_temp.noise() * 15) * 100 AS x, round(pg_temp.noise() * 15) * 100 AS y
  FROM generate_series(0, 14000) n),
legs AS (
  SELECT n, x, y, lead(x) OVER w - x AS dx, lead(y) OVER w - y AS dy FROM fares WINDOW w AS (ORDER BY n))
SELECT n / 2800 AS id, ST_MakeLine(ST_Point(
         10 + (x + sign(dx) * least(s, abs(dx)) + 8 * pg_temp.noise()) / 71475,
         50 + (y + sign(dy) * greatest(s - abs(dx), 0) + 8 * pg_temp.noise()) / 111195, 4326) ORDER BY n, s) AS geom
FROM legs, generate_series((n * 37) % 450, (abs(dx) + abs(dy))::int, 450) s GROUP BY 1;
