-- The length of one value inside a region.

CREATE FUNCTION ST_LengthWithin(geom geometry, center geometry, radius float8, options text DEFAULT '')
    RETURNS float8 AS 'MODULE_PATHNAME', 'congestion_length_within'
    LANGUAGE C IMMUTABLE PARALLEL SAFE COST 500;
COMMENT ON FUNCTION ST_LengthWithin(geometry, geometry, float8, text) IS
    'Length inside a region, as congestion counts it';

CREATE FUNCTION ST_LengthWithin(geom geography, center geometry, radius float8, options text DEFAULT '')
    RETURNS float8 AS 'MODULE_PATHNAME', 'congestion_length_within'
    LANGUAGE C IMMUTABLE PARALLEL SAFE COST 500;
COMMENT ON FUNCTION ST_LengthWithin(geography, geometry, float8, text) IS
    'Length inside a region, as congestion counts it, on the sphere';

CREATE FUNCTION ST_LengthWithin(geom text, center geometry, radius float8, options text DEFAULT '')
    RETURNS float8 AS 'MODULE_PATHNAME', 'congestion_length_within'
    LANGUAGE C IMMUTABLE PARALLEL SAFE COST 500;
COMMENT ON FUNCTION ST_LengthWithin(text, geometry, float8, text) IS
    'Length inside a region, as congestion counts it, from text';
