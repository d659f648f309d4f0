-- The Frechet distance.

CREATE FUNCTION ST_ContinuousFrechet(a geometry, b geometry, options text DEFAULT '')
    RETURNS float8 AS 'MODULE_PATHNAME', 'congestion_frechet'
    LANGUAGE C IMMUTABLE PARALLEL SAFE COST 10000;
COMMENT ON FUNCTION ST_ContinuousFrechet(geometry, geometry, text) IS
    'The continuous Frechet distance between two lines';

CREATE FUNCTION ST_FrechetWithin(a geometry, b geometry, distance float8, options text DEFAULT '')
    RETURNS boolean AS 'MODULE_PATHNAME', 'congestion_frechet_within'
    LANGUAGE C IMMUTABLE PARALLEL SAFE COST 2000;
COMMENT ON FUNCTION ST_FrechetWithin(geometry, geometry, float8, text) IS
    'Whether the continuous Frechet distance is within a limit';

CREATE FUNCTION ST_ContinuousFrechet(a geography, b geography, options text DEFAULT '')
    RETURNS float8 AS 'MODULE_PATHNAME', 'congestion_frechet'
    LANGUAGE C IMMUTABLE PARALLEL SAFE COST 10000;
COMMENT ON FUNCTION ST_ContinuousFrechet(geography, geography, text) IS
    'The continuous Frechet distance between two lines, on the sphere';

CREATE FUNCTION ST_FrechetWithin(a geography, b geography, distance float8, options text DEFAULT '')
    RETURNS boolean AS 'MODULE_PATHNAME', 'congestion_frechet_within'
    LANGUAGE C IMMUTABLE PARALLEL SAFE COST 2000;
COMMENT ON FUNCTION ST_FrechetWithin(geography, geography, float8, text) IS
    'Whether the continuous Frechet distance is within a limit, on the sphere';

CREATE FUNCTION ST_ContinuousFrechet(a text, b text, options text DEFAULT '')
    RETURNS float8 AS 'MODULE_PATHNAME', 'congestion_frechet'
    LANGUAGE C IMMUTABLE PARALLEL SAFE COST 10000;
COMMENT ON FUNCTION ST_ContinuousFrechet(text, text, text) IS
    'The continuous Frechet distance between two lines, from text';

CREATE FUNCTION ST_FrechetWithin(a text, b text, distance float8, options text DEFAULT '')
    RETURNS boolean AS 'MODULE_PATHNAME', 'congestion_frechet_within'
    LANGUAGE C IMMUTABLE PARALLEL SAFE COST 2000;
COMMENT ON FUNCTION ST_FrechetWithin(text, text, float8, text) IS
    'Whether the continuous Frechet distance is within a limit, from text';
