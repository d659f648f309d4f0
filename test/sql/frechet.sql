-- The continuous Fréchet distance. A value may be up to 1% high, so it is rounded.
CREATE TEMP TABLE trips (name text, trip geometry);
INSERT INTO trips VALUES
    ('more vertices', 'LINESTRING(0 0,3 0,7 0,10 0)'),
    ('a detour of 3', 'LINESTRING(0 0,5 3,10 0)'),
    ('backs up by 4', 'LINESTRING(0 0,7 0,3 0,10 0)'),
    ('the other way', 'LINESTRING(10 0,0 0)');

SELECT name, round(ST_ContinuousFrechet(trip, 'LINESTRING(0 0,10 0)')) AS distance,
       ST_FrechetWithin(trip, 'LINESTRING(0 0,10 0)', 2.5) AS is_same_trip
FROM trips ORDER BY distance;

-- On the globe it is in metres. A ten-thousandth of a degree of latitude is 11 m.
SELECT round(ST_ContinuousFrechet('LINESTRING(179.99 0,-179.99 0)'::geography,
                                  'LINESTRING(179.99 0.0001,-179.99 0.0001)'::geography)) AS metres;

SELECT round(ST_ContinuousFrechet('LINESTRING Z(0 0 0,9 0 0)', 'LINESTRING Z(0 3 4,9 3 4)', options)) AS distance
FROM unnest(ARRAY['', 'dims=3']) options;
