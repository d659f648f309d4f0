-- The scheduled job, congestion_refresh. Its procedure comes last, and calls the steps in order.
--
-- The extension may be in any schema, so the steps call each other through EXECUTE. They run with
-- only pg_catalog on search_path. A query on the source or the target runs with the caller's path,
-- because the caller's views, policies and triggers may need it. So such a query names the schema of
-- every function, operator and type.

-- What one run works on. A name or an expression here is SQL, and is quoted as it needs.
CREATE TYPE congestion_job AS (
    caller_path text,
    ours text,               -- the schema of this extension
    gis text,                -- that of PostGIS
    source_id regclass,
    source text,
    target text,
    options text,
    tangle_options text,
    time_zone text,
    first_day date,          -- to bring up to date
    margin_fixes integer,    -- that a day is judged with on either side: twice the longest jump
    most_fixes bigint,       -- of a day, for the memory that there is

    -- Of a source row `s`.
    keys text[],             -- its columns that make the track
    key_tests text[],        -- the start of a condition on each, such as `s.id = ANY`
    key_types text[],
    track text,
    equals text,             -- compares tracks
    track_type text,         -- without a domain or a length
    track_collation text,
    declared_track_type text,
    stored_time text,
    time_conversion text,    -- from the stored time to timestamptz, and back
    point text,              -- as geometry

    has_position text,       -- a condition on `point`
    is_geography boolean,
    on_globe boolean,
    metre float8,            -- in the units of the results
    points_to_judge text,    -- from $4, which is an array of geometry
    fixes text,              -- the query of all rows that the run may need
    store text,              -- the statement that writes a row of the target
    remove text              -- and the one that deletes it
);
COMMENT ON TYPE congestion_job IS 'Internal: what one run of congestion_refresh works on';

-- The target's columns after `track`.
CREATE TYPE congestion_day AS (
    day date,
    fixes integer,
    invalid integer,
    jumps integer,
    replays integer,
    gaps integer,
    stops integer,
    trips integer,
    stop_seconds float8,
    recorded_length float8,
    length float8,
    gap_length float8,
    congestion float8,
    place geometry,
    problem text,
    fingerprint uuid,
    severity float8,
    alarm text,
    fault_began timestamptz,
    fault_ended timestamptz,
    fault_place geometry
);
COMMENT ON TYPE congestion_day IS 'Internal: what congestion_refresh stores for a track and day';

-- What SQL cannot do.

CREATE FUNCTION congestion_hold_lock(target regclass, holds boolean) RETURNS void
    AS 'MODULE_PATHNAME' LANGUAGE C STRICT;
COMMENT ON FUNCTION congestion_hold_lock IS
    'Internal: takes or releases a lock that outlasts commits, but not an error';

CREATE FUNCTION congestion_lock_source(source regclass) RETURNS void
    AS 'MODULE_PATHNAME' LANGUAGE C STRICT;
COMMENT ON FUNCTION congestion_lock_source IS
    'Internal: locks all that a relation reads, and fails if the snapshot may not show its rows';

CREATE FUNCTION congestion_read_units(srid integer, tangle_options text,
                                      OUT on_globe boolean, OUT metre float8, OUT are_unknown boolean)
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE STRICT;
COMMENT ON FUNCTION congestion_read_units IS
    'Internal: how geometry is to be measured under these options, for any role';
