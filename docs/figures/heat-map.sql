-- Draws the table `heat` of docs/large-tables.md: psql -At -f heat-map.sql > heat-map.svg

WITH frame AS (
  SELECT ST_Centroid(ST_Extent(cell)) AS middle, 480 / (ST_YMax(ST_Extent(cell)) - ST_YMin(ST_Extent(cell))) AS scale
  FROM heat),
shades (least, colour) AS (
  VALUES (0, '#fff5d6'), (10, '#fed976'), (30, '#feb24c'), (100, '#fd7a3c'), (300, '#e31a1c'), (600, '#800026'))
SELECT format($$<svg xmlns="http://www.w3.org/2000/svg" width="680" height="500" viewBox="-270 -250 680 500">
<title>The congestion of each tile</title>
<rect x="-270" y="-250" width="680" height="500" fill="white"/>
<g id="cells">%s</g>
<g font-family="sans-serif" font-size="13" fill="#57606a"><text x="280" y="-90">Congestion</text>%s
<path d="M 280 150 v 4 h %s v -4" fill="none" stroke="#57606a"/><text x="284" y="147">2 km</text></g>
</svg>$$,
  (SELECT string_agg(format('<path fill="%s" d="%s"/>',
            (SELECT colour FROM shades WHERE least <= congestion ORDER BY least DESC LIMIT 1),
            ST_AsSVG(ST_TransScale(cell, -ST_X(middle), -ST_Y(middle), scale * cosd(ST_Y(middle)), scale), 1, 1)),
          '' ORDER BY j, i) FROM heat),
  (SELECT string_agg(format('<rect x="280" y="%s" width="18" height="18" fill="%s"/><text x="306" y="%s">from %s</text>',
                            22 * row - 100, colour, 22 * row - 86, least), '')
   FROM (SELECT *, row_number() OVER (ORDER BY least DESC) AS row FROM shades) rows),
  round(scale * 2000 / 111195))
FROM frame;
