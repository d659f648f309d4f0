-- The job judges one day of one track.

-- To keep its plan from day to day, this finds PostGIS and the extension on search_path. Nothing else
-- in their schemas can take a name's place, since each call here has exact types or names pg_catalog.
-- Sums are ordered, so that they have the same bits in every run.
CREATE FUNCTION congestion_judge_day(job congestion_job, sides integer[], times timestamptz[], points anyarray,
                                     OUT verdict congestion_day)
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp SET plan_cache_mode = force_generic_plan SET jit = off AS $$
DECLARE
    -- The limits of the alarms.
    share_of_rows CONSTANT float8 := 0.2;
    share_of_length CONSTANT float8 := 0.1;
    least_length CONSTANT float8 := 2000 * job.metre;
    road_speed CONSTANT float8 := 40 * job.metre;
    ordinary_congestion CONSTANT float8 := 15;
    knotted_congestion CONSTANT float8 := 40;
BEGIN
    PERFORM set_config('search_path', format('pg_catalog, %s, %s, pg_temp', job.gis, job.ours), true);
    WITH given AS NOT MATERIALIZED (
        SELECT pg_catalog.unnest(sides) AS side, pg_catalog.unnest(times) AS at, pg_catalog.unnest(points) AS point),
    judged AS (
        -- A fault in a neighbour's SRID is that day's problem.
        SELECT side, at, point, (v).*
        FROM (SELECT *, ST_UntangleWin(point, at, job.tangle_options) OVER () AS v FROM given
              WHERE side = 0 OR ST_SRID(point) = (SELECT ST_SRID(point) FROM given
                                                  WHERE side = 0 AND NOT ST_IsEmpty(point::geometry) LIMIT 1)
              OFFSET 0) fixes),
    own AS NOT MATERIALIZED (SELECT * FROM judged WHERE side = 0),
    recorded AS NOT MATERIALIZED (
        SELECT at, point::geometry, kind FROM own WHERE kind <> 'invalid'
        UNION ALL (SELECT at, point::geometry, 'margin' FROM judged WHERE side < 0 ORDER BY at DESC, point DESC LIMIT 1)),
    totals AS (
        SELECT pg_catalog.count(*)::float8 AS fixes,
               pg_catalog.count(*) FILTER (WHERE kind = 'invalid') AS invalid,
               pg_catalog.count(*) FILTER (WHERE kind = 'jump') AS jumps,
               pg_catalog.count(*) FILTER (WHERE kind = 'replay') AS replays,
               pg_catalog.count(gap) AS gaps, pg_catalog.count(DISTINCT stop) AS stops,
               coalesce(sum(seconds ORDER BY seconds) FILTER (WHERE kind = 'stop' AND trip IS NULL), 0) AS stop_seconds,
               sum(length ORDER BY length) AS length, coalesce(sum(gap ORDER BY gap), 0) AS gap_length
        FROM own),
    trips AS (SELECT trip, (ST_CongestionDetail(step, job.options)).* FROM own WHERE step IS NOT NULL GROUP BY trip),
    worst_trip AS (SELECT * FROM trips ORDER BY congestion DESC NULLS LAST, trip LIMIT 1),

    -- Each row's part in a fault. The conditions on `totals` spare a clean day this work.
    faulty_rows (kind, size, began, ended, place) AS (
        SELECT kind, 1::float8 / (share_of_rows * fixes), at, at, CASE WHEN kind = 'replay' THEN point::geometry END
        FROM own, totals WHERE kind IN ('invalid', 'replay') AND (SELECT invalid + replays > 0 FROM totals)
        UNION ALL
        -- A jump is as far off as half of the way there and back.
        SELECT 'jump', (CASE WHEN job.on_globe THEN ST_Distance(point::geography, previous::geography, false)
                             ELSE ST_Distance(point, previous) END)
                       / 2::float8 / greatest(least_length, share_of_length * length),
               CASE WHEN kind = 'jump' THEN at ELSE previous_at END, CASE WHEN kind = 'jump' THEN at ELSE previous_at END,
               CASE WHEN kind = 'jump' THEN point ELSE previous END
        FROM (SELECT *, pg_catalog.lag(point) OVER in_time AS previous, pg_catalog.lag(at) OVER in_time AS previous_at,
                     pg_catalog.lag(kind) OVER in_time AS previous_kind
              FROM recorded WHERE kind <> 'replay' WINDOW in_time AS (ORDER BY at, point)) steps, totals
        WHERE (kind = 'jump' OR previous_kind = 'jump') AND previous IS NOT NULL AND (SELECT jumps > 0 FROM totals)
        UNION ALL
        SELECT 'leap', gap / greatest(least_length, share_of_length * totals.length),
               at - make_interval(secs => seconds), at, point::geometry
        FROM own, totals
        WHERE (SELECT gaps > 0 FROM totals) AND gap > seconds * greatest(road_speed, (
            SELECT 2::float8 * sum(length * speed ORDER BY length, speed) / sum(length ORDER BY length) FROM own WHERE step IS NOT NULL))),
    faults (kind, severity, began, ended, place) AS (
        SELECT kind, sum(size ORDER BY size), min(began), max(ended), (pg_catalog.array_agg(place ORDER BY size DESC, ended, place))[1]
        FROM faulty_rows GROUP BY kind
        UNION ALL
        SELECT 'knot', congestion / knotted_congestion, min(at), max(at), worst_trip.geom
        FROM worst_trip JOIN own USING (trip)
        WHERE congestion > ordinary_congestion AND ST_LengthWithin(step, center, radius, job.options) > 0::float8
        GROUP BY congestion, worst_trip.geom)

    SELECT NULL, fixes, invalid, jumps, replays, gaps, stops, (SELECT pg_catalog.count(*) FROM trips), stop_seconds,
           (SELECT coalesce(CASE WHEN job.on_globe THEN ST_Length(line::geography, false) ELSE ST_Length(line) END, 0)
            FROM (SELECT ST_MakeLine(ST_Force2D(point) ORDER BY at, point) AS line FROM recorded) whole),
           length, gap_length, (SELECT congestion FROM worst_trip), (SELECT geom FROM worst_trip),
           (SELECT 'the congestion did not converge, and may be up to ' || max(upper_bound)::real::text
                   || '. Raise the option effort or tolerance.' FROM trips WHERE NOT converged),
           NULL, coalesce(severity, 0), CASE WHEN severity >= 1::float8 THEN kind END, began, ended, place
    INTO verdict
    FROM totals LEFT JOIN (SELECT * FROM faults ORDER BY severity DESC, kind LIMIT 1) worst_fault ON true;
END
$$;
COMMENT ON FUNCTION congestion_judge_day IS 'Internal: judges one day of one track';

-- Judges a row of congestion_gather_days, and stores or removes it. An error that comes from the
-- day's data is its problem. Any other, such as a cancel, ends the run.
CREATE FUNCTION congestion_store_day(job congestion_job, track text, day date, fixes bigint,
                                     first_at timestamptz, last_at timestamptz, fingerprint uuid,
                                     sides integer[], times timestamptz[], points geometry[], OUT verdict congestion_day)
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    has_long_id boolean := octet_length(track) > 500;
    hint text;
BEGIN
    IF fixes IS NULL THEN
        PERFORM set_config('search_path', job.caller_path, true);
        EXECUTE job.remove USING track, day;
        RETURN;
    END IF;

    BEGIN
        IF points IS NULL THEN
            RAISE program_limit_exceeded USING MESSAGE = 'the day has too many fixes for congestion.max_memory',
                                               HINT = 'It takes 2kB for each fix, and at most ten million.';
        END IF;
        EXECUTE format('SELECT * FROM %s.congestion_judge_day($1, $2, $3, %s)', job.ours, job.points_to_judge)
            INTO verdict USING job, sides, times, points;
    EXCEPTION WHEN data_exception OR program_limit_exceeded OR out_of_memory OR internal_error THEN
        GET STACKED DIAGNOSTICS hint = PG_EXCEPTION_HINT;
        verdict.problem := concat_ws('. ', SQLERRM, nullif(hint, ''));
    END;
    verdict.day := day;
    verdict.fixes := fixes;
    verdict.fingerprint := fingerprint;
    IF verdict.problem IS NOT NULL AND verdict.alarm IS NULL THEN
        SELECT 1, 'problem', first_at, last_at, verdict.place
        INTO verdict.severity, verdict.alarm, verdict.fault_began, verdict.fault_ended, verdict.fault_place;
    END IF;

    -- A subtransaction for each row would slow the whole server, so only a long id gets one.
    PERFORM set_config('search_path', job.caller_path, true);
    IF NOT has_long_id THEN
        EXECUTE job.store USING track, verdict;
        RETURN;
    END IF;
    BEGIN
        EXECUTE job.store USING track, verdict;
    EXCEPTION WHEN program_limit_exceeded THEN  -- of the target's index
        verdict.problem := SQLERRM;
        RAISE WARNING 'the day % of track "%..." could not be stored: %', day, pg_catalog.left(track, 40), SQLERRM;
    END;
END
$$;
COMMENT ON FUNCTION congestion_store_day IS 'Internal: judges and stores one day of one track';
