-- The scheduled job.

CREATE PROCEDURE congestion_refresh(
    source regclass, track_column name, time_column name, geom_column name, target text,
    options text DEFAULT 'min_radius=25 max_radius=150', tangle_options text DEFAULT '',
    since timestamptz DEFAULT '-infinity', time_zone text DEFAULT 'UTC',
    commit_each_day boolean DEFAULT true)
    AS 'MODULE_PATHNAME' LANGUAGE C;
COMMENT ON PROCEDURE congestion_refresh IS
    'Brings a table of verdicts for each track and day up to date with a table of fixes';
