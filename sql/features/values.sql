-- Functions of one value. Costs are those of a track of a few hundred vertices.

CREATE FUNCTION ST_Packedness(geom geometry, options text DEFAULT '')
    RETURNS float8 AS 'MODULE_PATHNAME', 'congestion_packedness'
    LANGUAGE C IMMUTABLE PARALLEL SAFE COST 10000;
COMMENT ON FUNCTION ST_Packedness(geometry, text) IS 'Congestion of one value';

CREATE FUNCTION ST_Packedness(geom geography, options text DEFAULT '')
    RETURNS float8 AS 'MODULE_PATHNAME', 'congestion_packedness'
    LANGUAGE C IMMUTABLE PARALLEL SAFE COST 10000;
COMMENT ON FUNCTION ST_Packedness(geography, text) IS 'Congestion of one value, on the sphere';

CREATE FUNCTION ST_Packedness(geom text, options text DEFAULT '')
    RETURNS float8 AS 'MODULE_PATHNAME', 'congestion_packedness'
    LANGUAGE C IMMUTABLE PARALLEL SAFE COST 10000;
COMMENT ON FUNCTION ST_Packedness(text, text) IS 'Congestion of one value, from text';

CREATE FUNCTION ST_PackednessDetail(geom geometry, options text DEFAULT '')
    RETURNS congestion_detail AS 'MODULE_PATHNAME', 'congestion_packedness_detail'
    LANGUAGE C IMMUTABLE PARALLEL SAFE COST 10000;
COMMENT ON FUNCTION ST_PackednessDetail(geometry, text) IS
    'Congestion of one value, with its bound and place';

CREATE FUNCTION ST_PackednessDetail(geom geography, options text DEFAULT '')
    RETURNS congestion_detail AS 'MODULE_PATHNAME', 'congestion_packedness_detail'
    LANGUAGE C IMMUTABLE PARALLEL SAFE COST 10000;
COMMENT ON FUNCTION ST_PackednessDetail(geography, text) IS
    'Congestion of one value, with its bound and place, on the sphere';

CREATE FUNCTION ST_PackednessDetail(geom text, options text DEFAULT '')
    RETURNS congestion_detail AS 'MODULE_PATHNAME', 'congestion_packedness_detail'
    LANGUAGE C IMMUTABLE PARALLEL SAFE COST 10000;
COMMENT ON FUNCTION ST_PackednessDetail(text, text) IS
    'Congestion of one value, with its bound and place, from text';

CREATE FUNCTION ST_IsPacked(geom geometry, c float8, options text DEFAULT '')
    RETURNS boolean AS 'MODULE_PATHNAME', 'congestion_is_packed'
    LANGUAGE C IMMUTABLE PARALLEL SAFE COST 5000;
COMMENT ON FUNCTION ST_IsPacked(geometry, float8, text) IS
    'Whether congestion is at most c, within tolerance';

CREATE FUNCTION ST_IsPacked(geom geography, c float8, options text DEFAULT '')
    RETURNS boolean AS 'MODULE_PATHNAME', 'congestion_is_packed'
    LANGUAGE C IMMUTABLE PARALLEL SAFE COST 5000;
COMMENT ON FUNCTION ST_IsPacked(geography, float8, text) IS
    'Whether congestion is at most c, within tolerance, on the sphere';

CREATE FUNCTION ST_IsPacked(geom text, c float8, options text DEFAULT '')
    RETURNS boolean AS 'MODULE_PATHNAME', 'congestion_is_packed'
    LANGUAGE C IMMUTABLE PARALLEL SAFE COST 5000;
COMMENT ON FUNCTION ST_IsPacked(text, float8, text) IS
    'Whether congestion is at most c, within tolerance, from text';
