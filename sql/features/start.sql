\echo Use "CREATE EXTENSION congestion" to load this file. \quit

-- The whole interface, for a new database. make joins it from a file for each feature. A change to
-- one of them needs its twin in the latest update script.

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

CREATE TYPE congestion_detail AS (
    congestion float8,
    upper_bound float8,
    converged boolean,
    center geometry,
    radius float8,
    geom geometry,
    length float8,
    segments bigint
);
COMMENT ON TYPE congestion_detail IS 'A congestion with its proved upper bound and its place';
COMMENT ON COLUMN congestion_detail.congestion IS 'Congestion of the region, never above the true maximum';
COMMENT ON COLUMN congestion_detail.upper_bound IS 'Never below the true maximum';
COMMENT ON COLUMN congestion_detail.converged IS 'Whether upper_bound <= congestion * (1 + tolerance)';
COMMENT ON COLUMN congestion_detail.center IS 'Centre of the region';
COMMENT ON COLUMN congestion_detail.radius IS 'Radius of the region: half the side of a square';
COMMENT ON COLUMN congestion_detail.geom IS 'Outline of the region';
COMMENT ON COLUMN congestion_detail.length IS 'Length inside the region';
COMMENT ON COLUMN congestion_detail.segments IS 'Segments of non-zero length read';

-- Everything that takes lines comes for geometry, geography and text. The last is read as geometry,
-- and is what lets a bare literal or NULL resolve. One C function serves all three.
