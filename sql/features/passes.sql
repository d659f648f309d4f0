-- The aggregates again, with a count for each row.

CREATE FUNCTION congestion_transfn(internal, geometry, bigint) RETURNS internal
    AS 'MODULE_PATHNAME', 'congestion_passes_transfn' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 10;
COMMENT ON FUNCTION congestion_transfn(internal, geometry, bigint) IS
    'Internal: adds a row with a count';

CREATE FUNCTION congestion_transfn(internal, geometry, bigint, text) RETURNS internal
    AS 'MODULE_PATHNAME', 'congestion_passes_transfn' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 10;
COMMENT ON FUNCTION congestion_transfn(internal, geometry, bigint, text) IS
    'Internal: adds a row with a count';

CREATE FUNCTION congestion_transfn(internal, geography, bigint) RETURNS internal
    AS 'MODULE_PATHNAME', 'congestion_passes_transfn' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 10;
COMMENT ON FUNCTION congestion_transfn(internal, geography, bigint) IS
    'Internal: adds a row with a count';

CREATE FUNCTION congestion_transfn(internal, geography, bigint, text) RETURNS internal
    AS 'MODULE_PATHNAME', 'congestion_passes_transfn' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 10;
COMMENT ON FUNCTION congestion_transfn(internal, geography, bigint, text) IS
    'Internal: adds a row with a count';

CREATE FUNCTION congestion_transfn(internal, text, bigint) RETURNS internal
    AS 'MODULE_PATHNAME', 'congestion_passes_transfn' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 10;
COMMENT ON FUNCTION congestion_transfn(internal, text, bigint) IS
    'Internal: adds a row with a count';

CREATE FUNCTION congestion_transfn(internal, text, bigint, text) RETURNS internal
    AS 'MODULE_PATHNAME', 'congestion_passes_transfn' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 10;
COMMENT ON FUNCTION congestion_transfn(internal, text, bigint, text) IS
    'Internal: adds a row with a count';

CREATE AGGREGATE ST_Congestion(geom geometry, passes bigint) (
    SFUNC = congestion_transfn, STYPE = internal, SSPACE = 16384, PARALLEL = SAFE,
    FINALFUNC = congestion_finalfn, FINALFUNC_MODIFY = READ_ONLY,
    COMBINEFUNC = congestion_combinefn,
    SERIALFUNC = congestion_serialfn, DESERIALFUNC = congestion_deserialfn
);
COMMENT ON AGGREGATE ST_Congestion(geometry, bigint) IS
    'Congestion of rows with a count';

CREATE AGGREGATE ST_Congestion(geom geometry, passes bigint, options text) (
    SFUNC = congestion_transfn, STYPE = internal, SSPACE = 16384, PARALLEL = SAFE,
    FINALFUNC = congestion_finalfn, FINALFUNC_MODIFY = READ_ONLY,
    COMBINEFUNC = congestion_combinefn,
    SERIALFUNC = congestion_serialfn, DESERIALFUNC = congestion_deserialfn
);
COMMENT ON AGGREGATE ST_Congestion(geometry, bigint, text) IS
    'Congestion of rows with a count';

CREATE AGGREGATE ST_Congestion(geom geography, passes bigint) (
    SFUNC = congestion_transfn, STYPE = internal, SSPACE = 16384, PARALLEL = SAFE,
    FINALFUNC = congestion_finalfn, FINALFUNC_MODIFY = READ_ONLY,
    COMBINEFUNC = congestion_combinefn,
    SERIALFUNC = congestion_serialfn, DESERIALFUNC = congestion_deserialfn
);
COMMENT ON AGGREGATE ST_Congestion(geography, bigint) IS
    'Congestion of rows with a count, on the sphere';

CREATE AGGREGATE ST_Congestion(geom geography, passes bigint, options text) (
    SFUNC = congestion_transfn, STYPE = internal, SSPACE = 16384, PARALLEL = SAFE,
    FINALFUNC = congestion_finalfn, FINALFUNC_MODIFY = READ_ONLY,
    COMBINEFUNC = congestion_combinefn,
    SERIALFUNC = congestion_serialfn, DESERIALFUNC = congestion_deserialfn
);
COMMENT ON AGGREGATE ST_Congestion(geography, bigint, text) IS
    'Congestion of rows with a count, on the sphere';

CREATE AGGREGATE ST_Congestion(geom text, passes bigint) (
    SFUNC = congestion_transfn, STYPE = internal, SSPACE = 16384, PARALLEL = SAFE,
    FINALFUNC = congestion_finalfn, FINALFUNC_MODIFY = READ_ONLY,
    COMBINEFUNC = congestion_combinefn,
    SERIALFUNC = congestion_serialfn, DESERIALFUNC = congestion_deserialfn
);
COMMENT ON AGGREGATE ST_Congestion(text, bigint) IS
    'Congestion of rows with a count, from text';

CREATE AGGREGATE ST_Congestion(geom text, passes bigint, options text) (
    SFUNC = congestion_transfn, STYPE = internal, SSPACE = 16384, PARALLEL = SAFE,
    FINALFUNC = congestion_finalfn, FINALFUNC_MODIFY = READ_ONLY,
    COMBINEFUNC = congestion_combinefn,
    SERIALFUNC = congestion_serialfn, DESERIALFUNC = congestion_deserialfn
);
COMMENT ON AGGREGATE ST_Congestion(text, bigint, text) IS
    'Congestion of rows with a count, from text';

CREATE AGGREGATE ST_CongestionDetail(geom geometry, passes bigint) (
    SFUNC = congestion_transfn, STYPE = internal, SSPACE = 16384, PARALLEL = SAFE,
    FINALFUNC = congestion_detail_finalfn, FINALFUNC_MODIFY = READ_ONLY,
    COMBINEFUNC = congestion_combinefn,
    SERIALFUNC = congestion_serialfn, DESERIALFUNC = congestion_deserialfn
);
COMMENT ON AGGREGATE ST_CongestionDetail(geometry, bigint) IS
    'Congestion of rows with a count, with its bound and place';

CREATE AGGREGATE ST_CongestionDetail(geom geometry, passes bigint, options text) (
    SFUNC = congestion_transfn, STYPE = internal, SSPACE = 16384, PARALLEL = SAFE,
    FINALFUNC = congestion_detail_finalfn, FINALFUNC_MODIFY = READ_ONLY,
    COMBINEFUNC = congestion_combinefn,
    SERIALFUNC = congestion_serialfn, DESERIALFUNC = congestion_deserialfn
);
COMMENT ON AGGREGATE ST_CongestionDetail(geometry, bigint, text) IS
    'Congestion of rows with a count, with its bound and place';

CREATE AGGREGATE ST_CongestionDetail(geom geography, passes bigint) (
    SFUNC = congestion_transfn, STYPE = internal, SSPACE = 16384, PARALLEL = SAFE,
    FINALFUNC = congestion_detail_finalfn, FINALFUNC_MODIFY = READ_ONLY,
    COMBINEFUNC = congestion_combinefn,
    SERIALFUNC = congestion_serialfn, DESERIALFUNC = congestion_deserialfn
);
COMMENT ON AGGREGATE ST_CongestionDetail(geography, bigint) IS
    'Congestion of rows with a count, with its bound and place, on the sphere';

CREATE AGGREGATE ST_CongestionDetail(geom geography, passes bigint, options text) (
    SFUNC = congestion_transfn, STYPE = internal, SSPACE = 16384, PARALLEL = SAFE,
    FINALFUNC = congestion_detail_finalfn, FINALFUNC_MODIFY = READ_ONLY,
    COMBINEFUNC = congestion_combinefn,
    SERIALFUNC = congestion_serialfn, DESERIALFUNC = congestion_deserialfn
);
COMMENT ON AGGREGATE ST_CongestionDetail(geography, bigint, text) IS
    'Congestion of rows with a count, with its bound and place, on the sphere';

CREATE AGGREGATE ST_CongestionDetail(geom text, passes bigint) (
    SFUNC = congestion_transfn, STYPE = internal, SSPACE = 16384, PARALLEL = SAFE,
    FINALFUNC = congestion_detail_finalfn, FINALFUNC_MODIFY = READ_ONLY,
    COMBINEFUNC = congestion_combinefn,
    SERIALFUNC = congestion_serialfn, DESERIALFUNC = congestion_deserialfn
);
COMMENT ON AGGREGATE ST_CongestionDetail(text, bigint) IS
    'Congestion of rows with a count, with its bound and place, from text';

CREATE AGGREGATE ST_CongestionDetail(geom text, passes bigint, options text) (
    SFUNC = congestion_transfn, STYPE = internal, SSPACE = 16384, PARALLEL = SAFE,
    FINALFUNC = congestion_detail_finalfn, FINALFUNC_MODIFY = READ_ONLY,
    COMBINEFUNC = congestion_combinefn,
    SERIALFUNC = congestion_serialfn, DESERIALFUNC = congestion_deserialfn
);
COMMENT ON AGGREGATE ST_CongestionDetail(text, bigint, text) IS
    'Congestion of rows with a count, with its bound and place, from text';
