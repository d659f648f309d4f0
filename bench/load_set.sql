-- Loads the set :name from standard input, without rows that are NULL or not finite.
CREATE TABLE incoming (id text, geom geometry);
\copy incoming FROM pstdin
DELETE FROM incoming WHERE (ST_Length(geom) + ST_Perimeter(geom) < 'Infinity') IS NOT TRUE;
\if :generated
UPDATE incoming SET geom = ST_SetSRID(geom, 32616) WHERE :'name' <> 'made_pen' AND ST_SRID(geom) = 0;
\endif

-- Outside the reference sets, a grid cell is the power of ten nearest to five mean segments.
INSERT INTO sets (name, family, tracks, segments, side, has_z, has_srid, in_degrees)
SELECT :'name',
       CASE WHEN side IS NOT NULL THEN 'reference' WHEN :generated THEN 'made' ELSE 'other' END,
       tracks, segments, coalesce(side, 10 ^ round(log(5 * length / segments))), has_z, has_srid,
       in_degrees
FROM (SELECT count(DISTINCT id) AS tracks, sum(ST_NPoints(geom) - ST_NumGeometries(geom)) AS segments,
             sum(ST_Length(geom) + ST_Perimeter(geom)) AS length,
             bool_or(ST_Zmflag(geom) >= 2) AS has_z,
             bool_and(ST_SRID(geom) > 0) AS has_srid,
             bool_or(ST_SRID(geom) IN (SELECT srid FROM spatial_ref_sys WHERE srtext LIKE 'GEOG%')) AS in_degrees
      FROM incoming) totals
LEFT JOIN reference_sets ON name = :'name'
RETURNING has_srid \gset

CREATE TABLE planar.:"name" AS TABLE incoming;
VACUUM ANALYZE planar.:"name";
\if :has_srid
CREATE TABLE globe.:"name" AS SELECT id, ST_Transform(geom, 4326)::geography AS geom FROM incoming;
VACUUM ANALYZE globe.:"name";
\endif
DROP TABLE incoming;
