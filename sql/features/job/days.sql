-- The job finds the days that have changed, and gathers their fixes. All three functions see one snapshot.

-- A row for each track and day of the source, and one without `fixes` for each of the target.
-- Equal ids may differ as text, so each track gets a number.
CREATE FUNCTION congestion_sum_up_days(job congestion_job)
RETURNS TABLE (track_number bigint, track text, day date, fixes bigint, positions bigint,
               first_at timestamptz, last_at timestamptz, hash numeric, stored_fingerprint uuid)
LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    query text := format($query$
        SELECT pg_catalog.dense_rank() OVER (ORDER BY track), track::pg_catalog.text, day, fixes, positions,
               first_at, last_at, hash, fingerprint
        FROM (SELECT track::%3$s, day, pg_catalog.count(*) AS fixes,
                     pg_catalog.count(*) FILTER (WHERE %5$s) AS positions,
                     pg_catalog.min(at) AS first_at, pg_catalog.max(at) AS last_at,
                     pg_catalog.sum(pg_catalog.hash_array_extended(ARRAY[point::pg_catalog.bytea],
                         pg_catalog.hashfloat8extended(pg_catalog.date_part('epoch', at), 0))) AS hash,
                     NULL::pg_catalog.uuid AS fingerprint
              FROM (SELECT track, day, at, point FROM (%1$s) fixes OFFSET 0) fixes GROUP BY track, day
              UNION ALL
              SELECT track::%3$s %4$s, day, NULL, NULL, NULL, NULL, NULL, CASE WHEN problem IS NULL THEN fingerprint END
              FROM %2$s WHERE day OPERATOR(pg_catalog.>=) $1) days
        $query$, job.fixes, job.target, job.track_type, job.track_collation, job.has_position);
BEGIN
    PERFORM set_config('search_path', job.caller_path, true);
    RETURN QUERY EXECUTE query USING job.first_day;
END
$$;
COMMENT ON FUNCTION congestion_sum_up_days IS 'Internal: sums up each day of each track';

-- A day is judged with a margin on either side, of two hours or margin_fixes positions, whichever is
-- more. That may take many days of a sparse track. The day's fingerprint covers all of those and the
-- settings, so it changes whenever the result can.
--
-- This gives a row for each day that the target lacks or has wrong, and each *source* day that it
-- needs. `ranks` are those of the source day's positions in order of time. A day that has vanished
-- or is too large has one row, without a source.
CREATE FUNCTION congestion_find_changed_days(job congestion_job)
RETURNS TABLE (id bigint, track text, day date, fixes bigint, first_at timestamptz, last_at timestamptz, fingerprint uuid,
               source_id bigint, source_day date, source_first_at timestamptz, source_last_at timestamptz,
               ranks int8range, hours tstzrange, ranks_in_hours int8range)
LANGUAGE plpgsql STABLE ROWS 1 SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    most_fixes_in_hours CONSTANT integer := 20000;
    settings text := ROW((SELECT extversion FROM pg_extension WHERE extname = 'congestion'), job.options,
                         job.tangle_options, job.time_zone, job.on_globe, job.declared_track_type);
BEGIN
    RETURN QUERY EXECUTE format($query$
        WITH summaries AS (SELECT * FROM %1$s.congestion_sum_up_days($1)),
        days AS (
            SELECT *, row_number() OVER (ORDER BY track_number, day) AS id,
                   (sum(positions) OVER by_day)::bigint - positions AS before, (sum(positions) OVER by_day)::bigint AS through,
                   lag(hash) OVER by_day AS previous_hash, lead(hash) OVER by_day AS next_hash
            FROM summaries WHERE fixes IS NOT NULL WINDOW by_day AS (PARTITION BY track_number ORDER BY day)),
        with_margins AS (
            SELECT *, min(id) OVER earlier - 1 AS first_id, max(id) OVER later + 1 AS last_id,
                   md5(ROW($2, sum(previous_hash) OVER earlier, hash, sum(next_hash) OVER later)::text)::uuid AS fingerprint
            FROM days
            WINDOW earlier AS (PARTITION BY track_number ORDER BY before RANGE %2$s - 1 PRECEDING),
                   later AS (PARTITION BY track_number ORDER BY through DESC RANGE %2$s - 1 PRECEDING)),
        changed AS (
            SELECT id, track_number, coalesce(own.track, stored.track) AS track, day, own.fixes, own.first_at, own.last_at,
                   fingerprint, before, through,
                   generate_series(coalesce(first_id, 0), CASE WHEN own.fixes <= %3$s THEN last_id ELSE coalesce(first_id, 0) END)
                       AS source_id
            FROM (SELECT * FROM with_margins WHERE day >= ($1).first_day) own
                 FULL JOIN (SELECT * FROM summaries WHERE fixes IS NULL) stored USING (track_number, day)
            WHERE fingerprint IS NULL OR fingerprint IS DISTINCT FROM stored.stored_fingerprint)
        SELECT own.id, own.track, own.day, own.fixes, own.first_at, own.last_at, own.fingerprint,
               source.id, source.day, source.first_at, source.last_at,
               int8range(own.before - source.before - %2$s, own.through - source.before + %2$s, '(]'),
               tstzrange(own.first_at - interval '2 hours', own.last_at + interval '2 hours'),
               int8range(own.before - source.before - %4$s, own.through - source.before + %4$s, '(]')
        FROM changed own LEFT JOIN days source
             ON (source.id, source.track_number) = (own.source_id, own.track_number) AND own.fixes <= %3$s
        $query$, job.ours, job.margin_fixes, job.most_fixes, most_fixes_in_hours) USING job, settings;
END
$$;
COMMENT ON FUNCTION congestion_find_changed_days IS 'Internal: finds the days to judge, and their margins';

-- The changed days in order, each with its fixes and those of its margins. `sides` is 0 for its own.
--
-- The planner is told of one changed day, so that it hashes the days and never the fixes. A nested
-- loop would then read the source once for each.
CREATE FUNCTION congestion_gather_days(job congestion_job)
RETURNS TABLE (track text, day date, fixes bigint, first_at timestamptz, last_at timestamptz, fingerprint uuid,
               sides integer[], times timestamptz[], points geometry[])
LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp SET enable_nestloop = off SET jit = off AS $$
DECLARE
    query text := format($query$
        WITH changed AS (SELECT * FROM %1$s.congestion_find_changed_days($1)),
        sources AS (
            SELECT DISTINCT ON (source_id) source_id, track::%4$s, source_day FROM changed WHERE source_id IS NOT NULL),
        in_range AS (
            SELECT track::%4$s, day, at, point FROM (%3$s) fixes
            WHERE stored_time OPERATOR(pg_catalog.>=) (SELECT pg_catalog.min(source_first_at) %5$s FROM changed)
              AND stored_time OPERATOR(pg_catalog.<=) (SELECT pg_catalog.max(source_last_at) %5$s FROM changed)
              AND EXISTS (TABLE sources)
            OFFSET 0),
        ranked AS (
            SELECT source_id, at, point,
                   pg_catalog.count(*) FILTER (WHERE %7$s) OVER (PARTITION BY source_id ORDER BY at) AS rank
            FROM in_range JOIN sources ON in_range.track %6$s sources.track AND day OPERATOR(pg_catalog.=) source_day),
        gathered AS (
            SELECT id, pg_catalog.array_agg(side) AS sides, pg_catalog.array_agg(at) AS times, pg_catalog.array_agg(point) AS points
            FROM (SELECT id, source_day OPERATOR(pg_catalog.-) day AS side, at, point
                  FROM changed JOIN ranked ON changed.source_id OPERATOR(pg_catalog.=) ranked.source_id
                  WHERE id OPERATOR(pg_catalog.=) changed.source_id
                     OR CASE WHEN rank OPERATOR(pg_catalog.<@) ranks
                                  OR at OPERATOR(pg_catalog.<@) hours AND rank OPERATOR(pg_catalog.<@) ranks_in_hours
                             THEN %7$s AND %2$s.GeometryType(point) OPERATOR(pg_catalog.~~) 'POINT%%' END
                  ORDER BY id) sorted
            GROUP BY id)
        SELECT track, day, fixes, first_at, last_at, fingerprint, sides, times, points
        FROM (SELECT DISTINCT id, track, day, fixes, first_at, last_at, fingerprint FROM changed) days
             LEFT JOIN gathered ON gathered.id OPERATOR(pg_catalog.=) days.id
        ORDER BY day, days.id NULLS FIRST
        $query$, job.ours, job.gis, job.fixes, job.track_type, job.time_conversion, job.equals, job.has_position);
BEGIN
    PERFORM set_config('search_path', job.caller_path, true);
    RETURN QUERY EXECUTE query USING job;
END
$$;
COMMENT ON FUNCTION congestion_gather_days IS 'Internal: gathers the fixes of the days to judge';
