\echo Use "ALTER EXTENSION congestion UPDATE" to load this file. \quit

-- After this, a database has just what congestion--0.3.0.sql makes.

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

-- ST_Untangle repairs differently, and other values may have moved within their tolerance. An index
-- that stores either would miss rows. It may call our functions through others, whose bodies are
-- recorded in pg_depend or are text.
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
        WHERE c.classid = 'pg_class'::regclass
          -- Coming from 0.1.0, the script that has just made ST_Untangle has named the older indexes.
          AND NOT EXISTS (SELECT FROM pg_extension e JOIN pg_proc p ON p.xmin = e.xmin
                          WHERE e.extname = 'congestion' AND p.proname = 'st_untangle'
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

COMMENT ON FUNCTION ST_Tangles(geometry, text) IS
    'The stops, jumps, replays, loops and gaps of a track';
COMMENT ON FUNCTION ST_Tangles(geography, text) IS
    'The stops, jumps, replays, loops and gaps of a track, on the sphere';
COMMENT ON FUNCTION ST_Tangles(text, text) IS
    'The stops, jumps, replays, loops and gaps of a track, from text';

COMMENT ON EXTENSION congestion IS
    'How tightly lines are packed, proved within 1%, with hotspots and track repair';
