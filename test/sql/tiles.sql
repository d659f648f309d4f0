-- ST_CongestionTiles. A tile has its cell's lines, and those within max_radius of it.
SELECT i, j, ST_XMin(cell) AS cell_from, ST_XMax(cell) AS cell_to,
       round(ST_XMin(geom)) AS line_from, round(ST_XMax(geom)) AS line_to
FROM ST_CongestionTiles('LINESTRING(2 5,28 5)', 10, 1) ORDER BY i;

-- A heat map. The greatest tile has the congestion of the whole table, under the same max_radius.
CREATE TEMP TABLE tracks (track geometry);
INSERT INTO tracks VALUES ('LINESTRING(2 5,28 5)'), ('LINESTRING(13 5,17 5,13 5)'), ('LINESTRING(23 5,27 5)');
SELECT i, j, round(ST_Congestion(geom, 'max_radius=1')) AS congestion
FROM tracks, ST_CongestionTiles(track, 10, 1) GROUP BY i, j ORDER BY i;
SELECT round(ST_Congestion(track, 'max_radius=1')) AS whole FROM tracks;

-- On the globe, sizes are metres. This line lies in the first and the last cell of its band.
SELECT i = 0 AS is_first, round(ST_Packedness(geom, 'max_radius=25')) AS congestion
FROM ST_CongestionTiles('LINESTRING(179.99 0.3,-179.99 0.3)'::geography, 100000, 25) ORDER BY i;
