-- A procedure that commits can have no SET clause, so this one sets search_path after each commit.
CREATE OR REPLACE PROCEDURE congestion_refresh(
    source regclass, track_column name, time_column name, geom_column name, target text,
    options text DEFAULT 'min_radius=25 max_radius=150', tangle_options text DEFAULT '',
    since timestamptz DEFAULT '-infinity', time_zone text DEFAULT 'UTC',
    commit_each_day boolean DEFAULT true)
LANGUAGE plpgsql AS $$
DECLARE
    caller_path pg_catalog.text := pg_catalog.current_setting('search_path');
    safe_path CONSTANT pg_catalog.text := 'pg_catalog, pg_temp';
    ours pg_catalog.text;
    step pg_catalog.record;  -- its field `job` is a congestion_job, which cannot be named here
    changed pg_catalog.record;
    open_day pg_catalog.date;
    has_problem boolean;
    judged bigint := 0;
    problems bigint := 0;
    removed bigint := 0;
    progress_interval interval;
    last_notice pg_catalog.timestamptz := pg_catalog.clock_timestamp();
BEGIN
    PERFORM pg_catalog.set_config('search_path', safe_path, true);
    IF num_nulls(source, track_column, time_column, geom_column, target, time_zone, commit_each_day) > 0 THEN
        RAISE null_value_not_allowed USING MESSAGE = 'only options, tangle_options and since may be NULL',
                                           HINT = 'Leave an argument out to get its default.';
    END IF;
    ours := (SELECT extnamespace::regnamespace FROM pg_extension WHERE extname = 'congestion');
    EXECUTE format('SELECT %s.congestion_read_units(0, $1)', ours) USING tangle_options;  -- also loads our settings
    progress_interval := nullif(current_setting('congestion.progress_interval'), '0');

    EXECUTE format('SELECT %s.congestion_start_job($1, $2, $3, $4, $5, $6) AS job', ours)
        INTO step USING caller_path, source, options, tangle_options, since, time_zone;
    EXECUTE format('SELECT %s.congestion_choose_track($1, $2) AS job', ours) INTO step USING step.job, track_column;
    EXECUTE format('SELECT %s.congestion_choose_time_and_point($1, $2, $3) AS job', ours)
        INTO step USING step.job, time_column, geom_column;
    EXECUTE format('SELECT %s.congestion_choose_units($1) AS job', ours) INTO step USING step.job;
    EXECUTE format('SELECT %s.congestion_name_target($1, $2) AS job', ours) INTO step USING step.job, target;
    EXECUTE format('SELECT %s.congestion_claim_target($1) AS job', ours) INTO step USING step.job;
    EXECUTE format('SELECT %s.congestion_fit_target($1)', ours) USING step.job;
    IF commit_each_day THEN
        EXECUTE format('SELECT %s.congestion_hold_lock($1, true)', ours) USING (step.job).target::regclass;
        COMMIT;
        PERFORM pg_catalog.set_config('search_path', safe_path, true);
    END IF;

    EXECUTE format('SELECT %s.congestion_choose_fixes($1) AS job', ours) INTO step USING step.job;
    FOR changed IN EXECUTE format('SELECT * FROM %s.congestion_gather_days($1)', ours) USING step.job LOOP
        IF commit_each_day AND changed.day <> open_day THEN
            COMMIT;
            PERFORM pg_catalog.set_config('search_path', safe_path, true);
        END IF;
        open_day := changed.day;

        EXECUTE format('SELECT problem IS NOT NULL FROM %s.congestion_store_day($1, $2, $3, $4, $5, $6, $7, $8, $9, $10)', ours)
            INTO has_problem USING step.job, changed.track, changed.day, changed.fixes, changed.first_at, changed.last_at,
                                   changed.fingerprint, changed.sides, changed.times, changed.points;
        removed := removed + (changed.fixes IS NULL)::integer;
        judged := judged + (changed.fixes IS NOT NULL)::integer;
        problems := problems + has_problem::integer;
        IF clock_timestamp() >= last_notice + progress_interval THEN
            RAISE NOTICE 'congestion_refresh: at %, % rows judged, % with a problem', open_day, judged, problems;
            last_notice := clock_timestamp();
        END IF;
    END LOOP;

    IF commit_each_day THEN
        COMMIT;
        PERFORM pg_catalog.set_config('search_path', safe_path, true);
        EXECUTE format('SELECT %s.congestion_hold_lock($1, false)', ours) USING (step.job).target::regclass;
    END IF;
    IF removed > 0 THEN
        RAISE NOTICE 'congestion_refresh: removed % days of tracks, whose fixes are gone from the source', removed
            USING HINT = 'If old fixes are purged, pass since to keep their days.';
    END IF;
    IF problems > 0 THEN
        RAISE WARNING '% of the % rows that were judged have a problem', problems, judged
            USING HINT = format('See the column problem of %s.', (step.job).target);
    END IF;
    PERFORM set_config('search_path', caller_path, true);
END
$$;
COMMENT ON PROCEDURE congestion_refresh IS
    'Brings a table of verdicts for each track and day up to date with a table of fixes';
