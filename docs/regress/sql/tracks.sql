-- Put the output of your own code in this table.
CREATE TABLE tracks (id int, geom geometry);
INSERT INTO tracks VALUES (1, 'LINESTRING(0 0,900 0)'), (2, 'LINESTRING(300 0,600 0,600 400)');

-- No track covers its own ground again and again.
SELECT id FROM tracks GROUP BY id HAVING (ST_CongestionDetail(geom)).upper_bound > 5;

-- The tracks share a street, and neither is stored twice.
SELECT (d).congestion > 5 AS shared, (d).upper_bound < 7 AS once
FROM (SELECT ST_CongestionDetail(geom) AS d FROM tracks) whole;
