-- A track against its noisy, resampled copy: by size, against PostGIS, and by packedness.
SELECT setseed(0.5) \g /dev/null

-- Ten metres a step, `laps` times round a wavy ring. The copy's fixes lie between the track's.
CREATE FUNCTION pg_temp.ring(vertices int, laps int, shift float8) RETURNS geometry
RETURN (SELECT ST_MakeLine(ST_Point(radius * cos(angle) + 6 * random(), radius * sin(angle) + 6 * random()) ORDER BY i)
        FROM generate_series(0, vertices - 1) i,
             LATERAL (SELECT i + CASE WHEN i IN (0, vertices - 1) THEN 0 ELSE shift END) s (step),
             LATERAL (SELECT 2 * pi() * laps * step / vertices,
                             10.0 * vertices / laps / (2 * pi()) + 20 * sin(step / 7)) p (angle, radius));
CREATE TABLE pairs (vertices int, laps int, a geometry, b geometry, far geometry);
ALTER TABLE pairs ALTER a SET STORAGE EXTERNAL, ALTER b SET STORAGE EXTERNAL, ALTER far SET STORAGE EXTERNAL;
INSERT INTO pairs
SELECT vertices, laps, pg_temp.ring(vertices, laps, 0), b, ST_Translate(b, 1000, 0)
FROM (SELECT vertices, 1 FROM unnest('{1000, 5000, 10000, 100000, 1000000}'::int[]) vertices WHERE vertices <= :largest / 10
      UNION SELECT :largest / 100, (4 ^ i)::int FROM generate_series(1, 7) i) sizes (vertices, laps),
     pg_temp.ring(vertices, laps, 0.5) b;

CREATE TEMP VIEW queries AS
SELECT vertices, laps, format(query, 'ST_ContinuousFrechet(a, b)') AS ours,
       CASE WHEN vertices <= 5000 AND laps = 1 THEN format(query, 'ST_FrechetDistance(a, b)') END AS theirs,
       format(query, 'ST_FrechetWithin(a, far, 20)') AS reject,
       format(query, 'length(a::bytea) + length(far::bytea)') AS reading,
       format(query, 'ST_Packedness(a, ''shape=disk tolerance=0.1'')') AS packedness
FROM pairs, format('SELECT %%s FROM pairs WHERE (vertices, laps) = (%s, %s)', vertices, laps) query;
SELECT timing(ours), timing(theirs), timing(reject), timing(reading), timing(packedness) FROM queries \gexec

SET statement_timeout = 0;  -- the other backend has its own
SELECT vertices AS "Vertices", figure(1000 * seconds(ours)) AS "Time, ms",
       at_least(seconds(theirs) / seconds(ours), CASE vertices WHEN 1000 THEN 5 ELSE 50 END) AS "ST_FrechetDistance, times as long, ≥ 5, ≥ 50",
       at_most(seconds(ours) / (SELECT seconds(ours) FROM queries s WHERE (s.vertices, s.laps) = (q.vertices / 10, 1)), 15)
           AS "Times a tenth of the vertices, ≤ 15",
       CASE WHEN vertices >= 100000 THEN at_most(peak_bytes(ours || ' -- again') / (2 * vertices), 100) END
           AS "Memory, bytes a vertex, ≤ 100",
       figure(seconds(reject) / seconds(reading)) AS "Rejecting, times reading the lines"
FROM queries q WHERE laps = 1 ORDER BY vertices \g frechet.table

INSERT INTO points
SELECT 1, vertices || ' vertices', result(packedness)::float8, seconds(ours) * 1e6 / vertices, true
FROM queries WHERE vertices = :largest / 100;
\set curves frechet.curves
\ir ../plot.psql
