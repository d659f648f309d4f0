-- The table that the job keeps.

-- Finds it on the caller's path, or says where to make it.
CREATE FUNCTION congestion_name_target(INOUT job congestion_job, target text)
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    part CONSTANT text := '[[:space:]]*("(?:[^"]|"")+"|[^".[:space:]][^.[:space:]]*)[[:space:]]*';
    parts text[] := regexp_match(target, format('^(?:%1$s[.])?%1$s$', part));
    schema_name text;
    existing regclass;
BEGIN
    IF parts IS NULL THEN
        RAISE invalid_name USING MESSAGE = format('target "%s" is not the name of a table', target),
                                 HINT = 'Write it as in SQL, such as daily or "My schema".daily.';
    END IF;
    FOR i IN 1..2 LOOP
        IF parts[i] NOT LIKE '"%' THEN parts[i] := quote_ident(lower(parts[i] COLLATE "C")); END IF;
    END LOOP;
    PERFORM set_config('search_path', job.caller_path, true);
    existing := pg_catalog.to_regclass(target);
    schema_name := coalesce(parts[1], pg_catalog.quote_ident(pg_catalog.current_schema()));
    PERFORM pg_catalog.set_config('search_path', 'pg_catalog, pg_temp', true);

    job.target := coalesce((pg_identify_object('pg_class'::regclass, existing, 0)).identity,
                           schema_name || '.' || parts[2]);
    IF job.target IS NULL THEN
        RAISE invalid_schema_name USING MESSAGE = 'no schema has been selected to create in',
                                        HINT = 'Name the target with its schema.';
    END IF;
END
$$;
COMMENT ON FUNCTION congestion_name_target IS 'Internal: finds the name of the target';

-- Makes it if need be, and refuses one that is another's. Its lock lets others read and write, but
-- keeps a second run waiting.
CREATE FUNCTION congestion_claim_target(INOUT job congestion_job)
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    columns text := (SELECT string_agg(quote_ident(attname), ', ' ORDER BY attnum) FROM pg_attribute
                     WHERE attrelid = (job.ours || '.congestion_day')::regclass);
BEGIN
    -- A constraint marks the table as ours. Unlike a comment, it is in every dump.
    IF to_regclass(job.target) IS NULL THEN
        PERFORM pg_advisory_xact_lock(hashtext('congestion_refresh'), hashtext(job.target));
        BEGIN
            EXECUTE format('CREATE TABLE %s (track %s %s, LIKE %s.congestion_day, PRIMARY KEY (track, day),
                                             CONSTRAINT made_by_congestion_refresh CHECK (fixes > 0))',
                           job.target, job.track_type, job.track_collation, job.ours);
        EXCEPTION WHEN duplicate_table THEN NULL;  -- another first run was quicker
        END;
    END IF;
    IF EXISTS (SELECT FROM pg_class WHERE oid = job.target::regclass AND (relkind <> 'r' OR oid NOT IN (
                   SELECT conrelid FROM pg_constraint WHERE conname = 'made_by_congestion_refresh'))) THEN
        RAISE duplicate_table USING MESSAGE = format('%s exists, and congestion_refresh did not make it', job.target),
                                    HINT = 'Choose another target, or drop this one if it is not needed.';
    END IF;
    EXECUTE format('LOCK TABLE %s IN SHARE UPDATE EXCLUSIVE MODE', job.target);

    job.store := format(
        'INSERT INTO %1$s AS stored (track, %2$s) SELECT $1::%3$s, ($2).*
         ON CONFLICT (track, day) DO UPDATE SET (track, %2$s) = ROW(excluded.track, ($2).*)
         WHERE pg_catalog.record_ne(ROW(stored.fingerprint, stored.problem), ROW(excluded.fingerprint, excluded.problem))',
        job.target, columns, job.track_type);
    job.remove := format('DELETE FROM %s WHERE track %s $1::%s AND day OPERATOR(pg_catalog.=) $2',
                         job.target, job.equals, job.track_type);
END
$$;
COMMENT ON FUNCTION congestion_claim_target IS 'Internal: makes and locks the target';

-- An older target gains the columns of the alarms, and `track` is widened as the source's was.
CREATE FUNCTION congestion_fit_target(INOUT job congestion_job)
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    target regclass := job.target;
    source_type regtype := job.track_type;
    track record;
BEGIN
    -- Under REPEATABLE READ, a table that another first run has just made is not in the snapshot.
    IF NOT EXISTS (SELECT FROM pg_class WHERE oid = target) THEN RETURN; END IF;

    IF NOT EXISTS (SELECT FROM pg_attribute WHERE attrelid = target AND attname = 'fault_place') THEN
        BEGIN
            EXECUTE format('ALTER TABLE %s ADD severity float8, ADD alarm text, ADD fault_began timestamptz,
                                           ADD fault_ended timestamptz, ADD fault_place %s.geometry', job.target, job.gis);
        EXCEPTION WHEN duplicate_column OR insufficient_privilege THEN
            RAISE USING ERRCODE = SQLSTATE, MESSAGE = format('%s cannot gain the columns of the alarms: %s', job.target, SQLERRM),
                        HINT = 'Run the job once as its owner. If a column of your own is in the way, rename it.';
        END;
    END IF;

    EXECUTE format('SELECT * FROM %s.congestion_find_columns($1, name ''track'')', job.ours) INTO track USING target;
    IF track.type <> source_type AND NOT EXISTS (
        SELECT FROM pg_cast WHERE (castsource, casttarget, castcontext) = (track.type, source_type, 'i'))
    THEN
        RAISE datatype_mismatch USING
            MESSAGE = format('the tracks are of type %s, but those in %s are of type %s', source_type, job.target, track.type),
            HINT = 'Choose another target, or drop this one to have it made again.';
    END IF;
    IF track.declared_type NOT IN (format_type(source_type, -1), job.declared_track_type) THEN
        EXECUTE format('ALTER TABLE %s ALTER track TYPE %s %s', job.target, job.track_type, job.track_collation);
    END IF;
END
$$;
COMMENT ON FUNCTION congestion_fit_target IS 'Internal: brings the columns of the target up to date';
