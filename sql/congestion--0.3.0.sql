\echo Use "CREATE EXTENSION congestion" to load this file. \quit

-- The whole interface, for a new database. A change here needs its twin in the latest update script.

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

-- Hotspots, of one value or of an array.

CREATE FUNCTION ST_CongestionHotspots(geom geometry, max_count int DEFAULT 10,
                                      min_congestion float8 DEFAULT 0, options text DEFAULT '')
    RETURNS TABLE (rank int, congestion float8, center geometry, radius float8, geom geometry,
                   length float8, m_min float8, m_max float8)
    AS 'MODULE_PATHNAME', 'congestion_hotspots'
    LANGUAGE C IMMUTABLE PARALLEL SAFE COST 50000 ROWS 10;
COMMENT ON FUNCTION ST_CongestionHotspots(geometry, int, float8, text) IS
    'The most congested separate places, worst first';

CREATE FUNCTION ST_CongestionHotspots(geom geography, max_count int DEFAULT 10,
                                      min_congestion float8 DEFAULT 0, options text DEFAULT '')
    RETURNS TABLE (rank int, congestion float8, center geometry, radius float8, geom geometry,
                   length float8, m_min float8, m_max float8)
    AS 'MODULE_PATHNAME', 'congestion_hotspots'
    LANGUAGE C IMMUTABLE PARALLEL SAFE COST 50000 ROWS 10;
COMMENT ON FUNCTION ST_CongestionHotspots(geography, int, float8, text) IS
    'The most congested separate places, worst first, on the sphere';

CREATE FUNCTION ST_CongestionHotspots(geom text, max_count int DEFAULT 10,
                                      min_congestion float8 DEFAULT 0, options text DEFAULT '')
    RETURNS TABLE (rank int, congestion float8, center geometry, radius float8, geom geometry,
                   length float8, m_min float8, m_max float8)
    AS 'MODULE_PATHNAME', 'congestion_hotspots'
    LANGUAGE C IMMUTABLE PARALLEL SAFE COST 50000 ROWS 10;
COMMENT ON FUNCTION ST_CongestionHotspots(text, int, float8, text) IS
    'The most congested separate places, worst first, from text';

CREATE FUNCTION ST_CongestionHotspots(geom geometry[], max_count int DEFAULT 10,
                                      min_congestion float8 DEFAULT 0, options text DEFAULT '')
    RETURNS TABLE (rank int, congestion float8, center geometry, radius float8, geom geometry,
                   length float8, m_min float8, m_max float8)
    AS 'MODULE_PATHNAME', 'congestion_hotspots'
    LANGUAGE C IMMUTABLE PARALLEL SAFE COST 1000000 ROWS 10;
COMMENT ON FUNCTION ST_CongestionHotspots(geometry[], int, float8, text) IS
    'The most congested separate places of many values together';

CREATE FUNCTION ST_CongestionHotspots(geom geography[], max_count int DEFAULT 10,
                                      min_congestion float8 DEFAULT 0, options text DEFAULT '')
    RETURNS TABLE (rank int, congestion float8, center geometry, radius float8, geom geometry,
                   length float8, m_min float8, m_max float8)
    AS 'MODULE_PATHNAME', 'congestion_hotspots'
    LANGUAGE C IMMUTABLE PARALLEL SAFE COST 1000000 ROWS 10;
COMMENT ON FUNCTION ST_CongestionHotspots(geography[], int, float8, text) IS
    'The most congested separate places of many values together, on the sphere';

-- Tiles.

CREATE FUNCTION ST_CongestionTiles(geom geometry, tile_size float8, max_radius float8)
    RETURNS TABLE (i int, j int, cell geometry, geom geometry)
    AS 'MODULE_PATHNAME', 'congestion_tiles'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 2000 ROWS 5;
COMMENT ON FUNCTION ST_CongestionTiles(geometry, float8, float8) IS
    'The parts of a value that come near each tile';

CREATE FUNCTION ST_CongestionTiles(geom geography, tile_size float8, max_radius float8)
    RETURNS TABLE (i int, j int, cell geometry, geom geography)
    AS 'MODULE_PATHNAME', 'congestion_tiles'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 2000 ROWS 5;
COMMENT ON FUNCTION ST_CongestionTiles(geography, float8, float8) IS
    'The parts of a value that come near each tile, on the sphere';

CREATE FUNCTION ST_CongestionTiles(geom text, tile_size float8, max_radius float8)
    RETURNS TABLE (i int, j int, cell geometry, geom geometry)
    AS 'MODULE_PATHNAME', 'congestion_tiles'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 2000 ROWS 5;
COMMENT ON FUNCTION ST_CongestionTiles(text, float8, float8) IS
    'The parts of a value that come near each tile, from text';

-- The audit is parallel unsafe, because the relation may be a view that is.

CREATE FUNCTION congestion_audit(tbl regclass, id_column name, geom_column name,
                                 max_congestion float8, options text DEFAULT '')
    RETURNS TABLE (id text, congestion float8, geom geometry, problem text)
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE PARALLEL UNSAFE COST 1000000 ROWS 100;
COMMENT ON FUNCTION congestion_audit(regclass, name, name, float8, text) IS
    'The rows of a relation that are over a congestion limit or could not be judged';

-- Tangles. Costs are those of a track of a few hundred vertices.

CREATE FUNCTION ST_Tangles(geom geometry, options text DEFAULT '')
    RETURNS TABLE (part int, first_vertex int, last_vertex int, kind text, m_min float8, m_max float8,
                   center geometry, radius float8, length float8, false_length float8, geom geometry)
    AS 'MODULE_PATHNAME', 'congestion_tangles'
    LANGUAGE C IMMUTABLE PARALLEL SAFE COST 2500 ROWS 5;
COMMENT ON FUNCTION ST_Tangles(geometry, text) IS
    'The stops, jumps, replays, loops and gaps of a track';

CREATE FUNCTION ST_Untangle(geom geometry, options text DEFAULT '')
    RETURNS geometry AS 'MODULE_PATHNAME', 'congestion_untangle'
    LANGUAGE C IMMUTABLE PARALLEL SAFE COST 2000;
COMMENT ON FUNCTION ST_Untangle(geometry, text) IS
    'A track without its jumps and replays, and with its stops still';

CREATE FUNCTION ST_Tangles(geom geography, options text DEFAULT '')
    RETURNS TABLE (part int, first_vertex int, last_vertex int, kind text, m_min float8, m_max float8,
                   center geometry, radius float8, length float8, false_length float8, geom geometry)
    AS 'MODULE_PATHNAME', 'congestion_tangles'
    LANGUAGE C IMMUTABLE PARALLEL SAFE COST 2500 ROWS 5;
COMMENT ON FUNCTION ST_Tangles(geography, text) IS
    'The stops, jumps, replays, loops and gaps of a track, on the sphere';

CREATE FUNCTION ST_Untangle(geom geography, options text DEFAULT '')
    RETURNS geography AS 'MODULE_PATHNAME', 'congestion_untangle'
    LANGUAGE C IMMUTABLE PARALLEL SAFE COST 2000;
COMMENT ON FUNCTION ST_Untangle(geography, text) IS
    'A track without its jumps and replays, and with its stops still, on the sphere';

CREATE FUNCTION ST_Tangles(geom text, options text DEFAULT '')
    RETURNS TABLE (part int, first_vertex int, last_vertex int, kind text, m_min float8, m_max float8,
                   center geometry, radius float8, length float8, false_length float8, geom geometry)
    AS 'MODULE_PATHNAME', 'congestion_tangles'
    LANGUAGE C IMMUTABLE PARALLEL SAFE COST 2500 ROWS 5;
COMMENT ON FUNCTION ST_Tangles(text, text) IS
    'The stops, jumps, replays, loops and gaps of a track, from text';

CREATE FUNCTION ST_Untangle(geom text, options text DEFAULT '')
    RETURNS geometry AS 'MODULE_PATHNAME', 'congestion_untangle'
    LANGUAGE C IMMUTABLE PARALLEL SAFE COST 2000;
COMMENT ON FUNCTION ST_Untangle(text, text) IS
    'A track without its jumps and replays, and with its stops still, from text';

-- A verdict for each row.

CREATE TYPE untangled_fix AS (
    kind text,
    trip int,
    stop int,
    geom geometry,
    step geometry,
    length float8,
    gap float8,
    seconds float8,
    speed float8
);
COMMENT ON TYPE untangled_fix IS 'The verdict on a fix that is geometry';
COMMENT ON COLUMN untangled_fix.kind IS 'move or stop, which are kept; jump, replay or invalid, which are dropped';
COMMENT ON COLUMN untangled_fix.trip IS 'Counted from 1; NULL on dropped rows, and within a stop after its first row';
COMMENT ON COLUMN untangled_fix.stop IS 'Counted from 1, on the rows of a stop';
COMMENT ON COLUMN untangled_fix.geom IS 'The repaired position';
COMMENT ON COLUMN untangled_fix.step IS 'The line from the last kept row, unless it has no length or is a gap';
COMMENT ON COLUMN untangled_fix.length IS 'Length of step, or 0';
COMMENT ON COLUMN untangled_fix.gap IS 'Distance across a gap that ends here';
COMMENT ON COLUMN untangled_fix.seconds IS 'Time since the last kept row';
COMMENT ON COLUMN untangled_fix.speed IS 'Speed from the last kept row, as recorded';

CREATE FUNCTION ST_UntangleWin(point geometry, at timestamptz, options text DEFAULT '')
    RETURNS untangled_fix AS 'MODULE_PATHNAME', 'congestion_untangle_window'
    LANGUAGE C WINDOW IMMUTABLE PARALLEL SAFE COST 100;
COMMENT ON FUNCTION ST_UntangleWin(geometry, timestamptz, text) IS
    'The verdict on each fix of a partition, taken as one track';

CREATE TYPE untangled_geog_fix AS (
    kind text,
    trip int,
    stop int,
    geom geography,
    step geography,
    length float8,
    gap float8,
    seconds float8,
    speed float8
);
COMMENT ON TYPE untangled_geog_fix IS 'The verdict on a fix that is geography';
COMMENT ON COLUMN untangled_geog_fix.kind IS 'move or stop, which are kept; jump, replay or invalid, which are dropped';
COMMENT ON COLUMN untangled_geog_fix.trip IS 'Counted from 1; NULL on dropped rows, and within a stop after its first row';
COMMENT ON COLUMN untangled_geog_fix.stop IS 'Counted from 1, on the rows of a stop';
COMMENT ON COLUMN untangled_geog_fix.geom IS 'The repaired position';
COMMENT ON COLUMN untangled_geog_fix.step IS 'The line from the last kept row, unless it has no length or is a gap';
COMMENT ON COLUMN untangled_geog_fix.length IS 'Length of step, or 0';
COMMENT ON COLUMN untangled_geog_fix.gap IS 'Distance across a gap that ends here';
COMMENT ON COLUMN untangled_geog_fix.seconds IS 'Time since the last kept row';
COMMENT ON COLUMN untangled_geog_fix.speed IS 'Speed from the last kept row, as recorded';

CREATE FUNCTION ST_UntangleWin(point geography, at timestamptz, options text DEFAULT '')
    RETURNS untangled_geog_fix AS 'MODULE_PATHNAME', 'congestion_untangle_window'
    LANGUAGE C WINDOW IMMUTABLE PARALLEL SAFE COST 100;
COMMENT ON FUNCTION ST_UntangleWin(geography, timestamptz, text) IS
    'The verdict on each fix of a partition, taken as one track, on the sphere';

CREATE PROCEDURE congestion_refresh(
    source regclass, track_column name, time_column name, geom_column name, target text,
    options text DEFAULT 'min_radius=25 max_radius=150', tangle_options text DEFAULT '',
    since timestamptz DEFAULT '-infinity', time_zone text DEFAULT 'UTC',
    commit_each_day boolean DEFAULT true)
    AS 'MODULE_PATHNAME' LANGUAGE C;
COMMENT ON PROCEDURE congestion_refresh IS
    'Brings a table of verdicts for each track and day up to date with a table of fixes';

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
