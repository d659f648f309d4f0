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
