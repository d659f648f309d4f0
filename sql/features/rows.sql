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
