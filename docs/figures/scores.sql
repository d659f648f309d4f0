-- Draws the README's picture: psql -At -f scores.sql > scores.svg

WITH shapes (place, name, geom) AS (
  SELECT 0, 'One pass', 'LINESTRING(0 50,100 50)'::geometry
  UNION ALL SELECT 1, 'Three passes', ST_MakeLine(ST_Point(0, y), ST_Point(100, y)) FROM generate_series(46, 54, 4) y
  UNION ALL SELECT 2, 'Round a block', 'LINESTRING(25 25,75 25,75 75,25 75,25 25)'
  UNION ALL SELECT 3, 'A field in rows', ST_MakeLine(ST_Point(20 + 60 * ((i + 1) / 2 % 2), 20 + 12 * (i / 2)) ORDER BY i)
            FROM generate_series(0, 11) i
  UNION ALL SELECT 4, 'Jitter at a stop', ST_MakeLine(CASE WHEN i IN (0, 30) THEN ST_Point(i * 100 / 30, 50)
                                                           ELSE ST_Point(50 + 11 * sin(i * i), 50 + 11 * cos(i * i * i)) END ORDER BY i)
            FROM generate_series(0, 30) i),
scores AS (
  SELECT place, name, ST_Collect(geom) AS lines, ST_CongestionDetail(geom) AS d FROM shapes GROUP BY place, name)
SELECT format($$<svg xmlns="http://www.w3.org/2000/svg" width="700" height="180" viewBox="0 0 700 180" font-family="sans-serif" text-anchor="middle">
<title>Five sets of lines, each with its worst square and its congestion</title>
<rect width="700" height="180" fill="white"/>
%s
</svg>$$, string_agg(format($$<g transform="translate(%s 115)"><path d="%s" fill="#fff1e0" stroke="#f0a050"/>
<path d="%s" fill="none" stroke="#1f5fa8" stroke-width="1.5" stroke-linejoin="round"/>
<text x="50" y="24" font-size="13" fill="#57606a">%s</text><text class="score" x="50" y="50" font-size="20" fill="#24292f">%s</text></g>$$,
    20 + 140 * place, ST_AsSVG((d).geom, 0, 1), ST_AsSVG(lines, 0, 1), name, round((d).congestion)), E'\n' ORDER BY place))
FROM scores;
