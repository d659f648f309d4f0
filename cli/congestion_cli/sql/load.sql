-- Makes the table :table. The command runs all steps of a load as one transaction.

-- Without a time, only a number keeps the fixes in order.
SELECT CASE WHEN bool_and(z IS NOT NULL) THEN 'PointZ' ELSE 'Point' END AS shape,
       CASE WHEN bool_and(at IS NOT NULL) OR EXISTS (SELECT FROM columns WHERE lower(name) = 'fix_number') THEN ''
            ELSE ', row_number() OVER (PARTITION BY key ORDER BY part, turn, arrival) AS fix_number' END AS numbering
FROM (SELECT z, at FROM points) p \gset

CREATE TABLE :target AS
SELECT track, at, ST_SetSRID(CASE :'shape' WHEN 'Point' THEN ST_MakePoint(x, y) ELSE ST_MakePoint(x, y, z) END, :srid)
                    :::type(:shape, :srid) AS geom :numbering :others
FROM (SELECT * FROM points OFFSET 0) p JOIN sources USING (key) ORDER BY p.key, p.part, p.turn, p.arrival;
\echo 'Loaded into' :target'.'
