\echo Use "ALTER EXTENSION congestion UPDATE" to load this file. \quit

-- After this, a database has just what a fresh install of 0.4.0 makes.

-- This script finds PostGIS's types on search_path, where the target schema comes first. A type of
-- the same name there would take their place in every signature below.
DO $$
BEGIN
    IF EXISTS (
        SELECT FROM pg_catalog.pg_type t, pg_catalog.pg_extension e
        WHERE e.extname OPERATOR(pg_catalog.=) 'postgis'
          AND t.typnamespace OPERATOR(pg_catalog.<>) e.extnamespace
          AND (t.oid OPERATOR(pg_catalog.=) 'geometry'::pg_catalog.regtype::pg_catalog.oid
            OR t.oid OPERATOR(pg_catalog.=) 'geography'::pg_catalog.regtype::pg_catalog.oid))
    THEN
        RAISE EXCEPTION 'a type in the target schema hides PostGIS''s geometry or geography'
            USING ERRCODE = 'duplicate_object',
                  HINT = 'Rename that type or table, or install into another schema.';
    END IF;
END
$$;

-- Values may have moved within their tolerance, and an index that stores one would miss rows. It may
-- call our functions through others, whose bodies are recorded in pg_depend or are text.
DO $$
DECLARE
    script_path pg_catalog.text := pg_catalog.current_setting('search_path');
    stale pg_catalog.text;
BEGIN
    PERFORM pg_catalog.set_config('search_path', 'pg_catalog, pg_temp', true);
    FOR stale IN
        WITH RECURSIVE callers (classid, objid) AS (
            SELECT d.classid, d.objid
            FROM pg_depend d JOIN pg_extension e ON e.oid = d.refobjid
            WHERE d.refclassid = 'pg_extension'::regclass AND e.extname = 'congestion'
              AND d.deptype = 'e' AND d.classid = 'pg_proc'::regclass
            UNION
            SELECT next.* FROM callers c, LATERAL (
                SELECT d.classid, d.objid FROM pg_depend d
                WHERE (d.refclassid, d.refobjid) = (c.classid, c.objid) AND d.deptype = 'n'
                  AND c.classid IN ('pg_proc'::regclass, 'pg_operator'::regclass)
                UNION ALL
                SELECT 'pg_proc'::regclass, wrapper.oid FROM pg_proc called, pg_proc wrapper
                WHERE c.classid = 'pg_proc'::regclass AND called.oid = c.objid
                  AND wrapper.provolatile = 'i' AND wrapper.pronamespace <> 'pg_catalog'::regnamespace
                  AND wrapper.prosrc ~* (E'(?<!\\w)' || regexp_replace(called.proname, E'\\W', E'\\\\\\&', 'g')
                                         || E'"?\\s*\\(')) next)
        SELECT i.indexrelid::regclass::text FROM callers c JOIN pg_index i ON i.indexrelid = c.objid
        WHERE c.classid = 'pg_class'::regclass
          -- Coming from before 0.3.0, the scripts up to ST_UntangleWin have named the older indexes.
          AND NOT EXISTS (SELECT FROM pg_extension e JOIN pg_proc p ON p.xmin = e.xmin
                          WHERE e.extname = 'congestion' AND p.proname = 'st_untanglewin'
                            AND NOT i.xmin = e.xmin)
        ORDER BY 1
    LOOP
        RAISE WARNING 'index % needs REINDEX', stale
            USING DETAIL = 'It stores results of the extension congestion, which may have '
                           'changed. Until it is rebuilt, it can miss rows.',
                  HINT = format('Run: REINDEX INDEX %s;', stale);
    END LOOP;
    PERFORM set_config('search_path', script_path, true);
END
$$;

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
