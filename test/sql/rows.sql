-- ST_UntangleWin. A van goes 100 m every ten seconds. One fix is far off, one is stored twice and
-- one has no position. Then it stands for twenty minutes, and drives on.
CREATE TEMP TABLE fixes (t int, x float8, y float8);
INSERT INTO fixes VALUES
    (0, 0, 0), (10, 100, 0), (20, 200, 9000), (30, 300, 0), (40, 400, 0), (40, 400, 0), (45, NULL, NULL),
    (50, 500, 0), (650, 500, 0), (1250, 500, 0), (1260, 600, 0), (1270, 700, 0);
CREATE TEMP VIEW judged AS
SELECT t, (ST_UntangleWin(ST_Point(x, y, 32631), to_timestamp(t)) OVER ()).* FROM fixes;

SELECT t, kind, trip, stop, length, seconds FROM judged ORDER BY t, kind;
SELECT sum(length) AS metres, round(ST_Congestion(step)) AS congestion FROM judged;

-- ST_Tangles and ST_Untangle do the same for a line with time as M.
CREATE TEMP VIEW track AS
SELECT ST_SetSRID(ST_MakeLine(ST_MakePointM(x, y, t) ORDER BY t), 32631) AS line FROM fixes;

-- The jump adds 2·√(100² + 9000²) − 200 metres.
SELECT kind, m_min, m_max, round(false_length) AS false_length FROM track, ST_Tangles(line);
SELECT ST_AsText(ST_Untangle(line)) AS repaired FROM track;

-- A feed is polled every 30 s, and a bus renews its position every half hour. No fix is a jump.
SELECT sum((v).length) AS metres, count(*) FILTER (WHERE (v).kind = 'jump') AS jumps
FROM (SELECT ST_UntangleWin(ST_Point(('{0, 7500, 2400, -700, 6000}'::int[])[i / 60 + 1], 0, 32631), to_timestamp(30 * i)) OVER () AS v
      FROM generate_series(0, 299) i) judged;

-- A van stands for ten minutes, is silent for a week, and stands for ten more at the same place.
SELECT options, max((v).stop) AS stops, sum((v).seconds) FILTER (WHERE (v).trip IS NULL) AS seconds_at_stops
FROM (SELECT options, ST_UntangleWin(ST_Point(500, 0, 32631), to_timestamp(week * 604800 + minute * 60), options)
                      OVER (PARTITION BY options) AS v
      FROM generate_series(0, 1) week, generate_series(0, 10) minute, unnest('{max_gap=auto, max_gap=86400}'::text[]) options) judged
GROUP BY options ORDER BY options;
