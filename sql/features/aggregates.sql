-- Aggregate support. Measuring a group costs the same wherever it runs, so the final functions
-- declare little: their true cost would drown the saving that makes postgres_fdw push them down.

CREATE FUNCTION congestion_transfn(internal, geometry) RETURNS internal
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 10;
COMMENT ON FUNCTION congestion_transfn(internal, geometry) IS 'Internal: adds a row';

CREATE FUNCTION congestion_transfn(internal, geometry, text) RETURNS internal
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 10;
COMMENT ON FUNCTION congestion_transfn(internal, geometry, text) IS 'Internal: adds a row';

CREATE FUNCTION congestion_transfn(internal, geography) RETURNS internal
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 10;
COMMENT ON FUNCTION congestion_transfn(internal, geography) IS 'Internal: adds a row';

CREATE FUNCTION congestion_transfn(internal, geography, text) RETURNS internal
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 10;
COMMENT ON FUNCTION congestion_transfn(internal, geography, text) IS 'Internal: adds a row';

CREATE FUNCTION congestion_transfn(internal, text) RETURNS internal
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 10;
COMMENT ON FUNCTION congestion_transfn(internal, text) IS 'Internal: adds a row';

CREATE FUNCTION congestion_transfn(internal, text, text) RETURNS internal
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 10;
COMMENT ON FUNCTION congestion_transfn(internal, text, text) IS 'Internal: adds a row';

CREATE FUNCTION congestion_combinefn(internal, internal) RETURNS internal
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 10;
COMMENT ON FUNCTION congestion_combinefn(internal, internal) IS 'Internal: joins two states';

CREATE FUNCTION congestion_serialfn(internal) RETURNS bytea
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 10;
COMMENT ON FUNCTION congestion_serialfn(internal) IS 'Internal: writes a state';

CREATE FUNCTION congestion_deserialfn(bytea, internal) RETURNS internal
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 10;
COMMENT ON FUNCTION congestion_deserialfn(bytea, internal) IS 'Internal: reads a state';

CREATE FUNCTION congestion_finalfn(internal) RETURNS float8
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 10;
COMMENT ON FUNCTION congestion_finalfn(internal) IS 'Internal: measures a state';

CREATE FUNCTION congestion_detail_finalfn(internal) RETURNS congestion_detail
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 10;
COMMENT ON FUNCTION congestion_detail_finalfn(internal) IS 'Internal: measures a state in detail';

-- Aggregates. A group in a hash table never spills however it grows, so SSPACE is large.

CREATE AGGREGATE ST_Congestion(geom geometry) (
    SFUNC = congestion_transfn, STYPE = internal, SSPACE = 16384, PARALLEL = SAFE,
    FINALFUNC = congestion_finalfn, FINALFUNC_MODIFY = READ_ONLY,
    COMBINEFUNC = congestion_combinefn,
    SERIALFUNC = congestion_serialfn, DESERIALFUNC = congestion_deserialfn
);
COMMENT ON AGGREGATE ST_Congestion(geometry) IS 'Congestion of all rows together';

CREATE AGGREGATE ST_Congestion(geom geometry, options text) (
    SFUNC = congestion_transfn, STYPE = internal, SSPACE = 16384, PARALLEL = SAFE,
    FINALFUNC = congestion_finalfn, FINALFUNC_MODIFY = READ_ONLY,
    COMBINEFUNC = congestion_combinefn,
    SERIALFUNC = congestion_serialfn, DESERIALFUNC = congestion_deserialfn
);
COMMENT ON AGGREGATE ST_Congestion(geometry, text) IS 'Congestion of all rows together';

CREATE AGGREGATE ST_Congestion(geom geography) (
    SFUNC = congestion_transfn, STYPE = internal, SSPACE = 16384, PARALLEL = SAFE,
    FINALFUNC = congestion_finalfn, FINALFUNC_MODIFY = READ_ONLY,
    COMBINEFUNC = congestion_combinefn,
    SERIALFUNC = congestion_serialfn, DESERIALFUNC = congestion_deserialfn
);
COMMENT ON AGGREGATE ST_Congestion(geography) IS 'Congestion of all rows together, on the sphere';

CREATE AGGREGATE ST_Congestion(geom geography, options text) (
    SFUNC = congestion_transfn, STYPE = internal, SSPACE = 16384, PARALLEL = SAFE,
    FINALFUNC = congestion_finalfn, FINALFUNC_MODIFY = READ_ONLY,
    COMBINEFUNC = congestion_combinefn,
    SERIALFUNC = congestion_serialfn, DESERIALFUNC = congestion_deserialfn
);
COMMENT ON AGGREGATE ST_Congestion(geography, text) IS
    'Congestion of all rows together, on the sphere';

CREATE AGGREGATE ST_Congestion(geom text) (
    SFUNC = congestion_transfn, STYPE = internal, SSPACE = 16384, PARALLEL = SAFE,
    FINALFUNC = congestion_finalfn, FINALFUNC_MODIFY = READ_ONLY,
    COMBINEFUNC = congestion_combinefn,
    SERIALFUNC = congestion_serialfn, DESERIALFUNC = congestion_deserialfn
);
COMMENT ON AGGREGATE ST_Congestion(text) IS 'Congestion of all rows together, from text';

CREATE AGGREGATE ST_Congestion(geom text, options text) (
    SFUNC = congestion_transfn, STYPE = internal, SSPACE = 16384, PARALLEL = SAFE,
    FINALFUNC = congestion_finalfn, FINALFUNC_MODIFY = READ_ONLY,
    COMBINEFUNC = congestion_combinefn,
    SERIALFUNC = congestion_serialfn, DESERIALFUNC = congestion_deserialfn
);
COMMENT ON AGGREGATE ST_Congestion(text, text) IS 'Congestion of all rows together, from text';

CREATE AGGREGATE ST_CongestionDetail(geom geometry) (
    SFUNC = congestion_transfn, STYPE = internal, SSPACE = 16384, PARALLEL = SAFE,
    FINALFUNC = congestion_detail_finalfn, FINALFUNC_MODIFY = READ_ONLY,
    COMBINEFUNC = congestion_combinefn,
    SERIALFUNC = congestion_serialfn, DESERIALFUNC = congestion_deserialfn
);
COMMENT ON AGGREGATE ST_CongestionDetail(geometry) IS
    'Congestion of all rows together, with its bound and place';

CREATE AGGREGATE ST_CongestionDetail(geom geometry, options text) (
    SFUNC = congestion_transfn, STYPE = internal, SSPACE = 16384, PARALLEL = SAFE,
    FINALFUNC = congestion_detail_finalfn, FINALFUNC_MODIFY = READ_ONLY,
    COMBINEFUNC = congestion_combinefn,
    SERIALFUNC = congestion_serialfn, DESERIALFUNC = congestion_deserialfn
);
COMMENT ON AGGREGATE ST_CongestionDetail(geometry, text) IS
    'Congestion of all rows together, with its bound and place';

CREATE AGGREGATE ST_CongestionDetail(geom geography) (
    SFUNC = congestion_transfn, STYPE = internal, SSPACE = 16384, PARALLEL = SAFE,
    FINALFUNC = congestion_detail_finalfn, FINALFUNC_MODIFY = READ_ONLY,
    COMBINEFUNC = congestion_combinefn,
    SERIALFUNC = congestion_serialfn, DESERIALFUNC = congestion_deserialfn
);
COMMENT ON AGGREGATE ST_CongestionDetail(geography) IS
    'Congestion of all rows together, with its bound and place, on the sphere';

CREATE AGGREGATE ST_CongestionDetail(geom geography, options text) (
    SFUNC = congestion_transfn, STYPE = internal, SSPACE = 16384, PARALLEL = SAFE,
    FINALFUNC = congestion_detail_finalfn, FINALFUNC_MODIFY = READ_ONLY,
    COMBINEFUNC = congestion_combinefn,
    SERIALFUNC = congestion_serialfn, DESERIALFUNC = congestion_deserialfn
);
COMMENT ON AGGREGATE ST_CongestionDetail(geography, text) IS
    'Congestion of all rows together, with its bound and place, on the sphere';

CREATE AGGREGATE ST_CongestionDetail(geom text) (
    SFUNC = congestion_transfn, STYPE = internal, SSPACE = 16384, PARALLEL = SAFE,
    FINALFUNC = congestion_detail_finalfn, FINALFUNC_MODIFY = READ_ONLY,
    COMBINEFUNC = congestion_combinefn,
    SERIALFUNC = congestion_serialfn, DESERIALFUNC = congestion_deserialfn
);
COMMENT ON AGGREGATE ST_CongestionDetail(text) IS
    'Congestion of all rows together, with its bound and place, from text';

CREATE AGGREGATE ST_CongestionDetail(geom text, options text) (
    SFUNC = congestion_transfn, STYPE = internal, SSPACE = 16384, PARALLEL = SAFE,
    FINALFUNC = congestion_detail_finalfn, FINALFUNC_MODIFY = READ_ONLY,
    COMBINEFUNC = congestion_combinefn,
    SERIALFUNC = congestion_serialfn, DESERIALFUNC = congestion_deserialfn
);
COMMENT ON AGGREGATE ST_CongestionDetail(text, text) IS
    'Congestion of all rows together, with its bound and place, from text';
