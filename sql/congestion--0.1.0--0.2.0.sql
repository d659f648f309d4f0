\echo Use "ALTER EXTENSION congestion UPDATE" to load this file. \quit

-- A new database gets 0.1.0 and then this script, so the two ways cannot differ.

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

-- Values may have moved within their tolerance, and an index that stores them would then miss rows.
-- It may call our functions through others, whose bodies are either recorded in pg_depend or text.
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
                  AND wrapper.prosrc ~* ('(?<!\w)' || regexp_replace(called.proname, '\W', '\\\&', 'g')
                                         || '"?\s*\(')) next)
        SELECT i.indexrelid::regclass::text FROM callers c JOIN pg_index i ON i.indexrelid = c.objid
        WHERE c.classid = 'pg_class'::regclass ORDER BY 1
    LOOP
        RAISE WARNING 'index % needs REINDEX', stale
            USING DETAIL = 'It stores results of the extension congestion, which may have moved '
                           'within their tolerance. Until it is rebuilt, it can miss rows.',
                  HINT = format('Run: REINDEX INDEX %s;', stale);
    END LOOP;
    PERFORM set_config('search_path', script_path, true);
END
$$;

-- Tangles. Costs are those of a track of a few hundred vertices.

CREATE FUNCTION ST_Tangles(geom geometry, options text DEFAULT '')
    RETURNS TABLE (part int, first_vertex int, last_vertex int, kind text, m_min float8, m_max float8,
                   center geometry, radius float8, length float8, false_length float8, geom geometry)
    AS 'MODULE_PATHNAME', 'congestion_tangles'
    LANGUAGE C IMMUTABLE PARALLEL SAFE COST 2500 ROWS 5;
COMMENT ON FUNCTION ST_Tangles(geometry, text) IS
    'The stops, jumps, replays and loops of a track';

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
    'The stops, jumps, replays and loops of a track, on the sphere';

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
    'The stops, jumps, replays and loops of a track, from text';

CREATE FUNCTION ST_Untangle(geom text, options text DEFAULT '')
    RETURNS geometry AS 'MODULE_PATHNAME', 'congestion_untangle'
    LANGUAGE C IMMUTABLE PARALLEL SAFE COST 2000;
COMMENT ON FUNCTION ST_Untangle(text, text) IS
    'A track without its jumps and replays, and with its stops still, from text';

-- Hotspots of a table.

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
