-- How long a backend takes to heed a cancel.
SET statement_timeout = 0;  -- the other backend has its own

-- Runs a query for at most `cap` seconds, and asks its backend every 10 ms to log its memory. It
-- does so just where it would heed a cancel, so the gaps in the log cover every phase in one run.
CREATE FUNCTION pg_temp.sweep(query text, cap int, log text, OUT total float8, OUT capped boolean,
                              OUT longest_gap float8, OUT gap_start float8, OUT prompt_from float8)
LANGUAGE plpgsql AS $$
DECLARE
    pid int := new_backend();
    old_size bigint := (pg_stat_file(log)).size;
    start float8;
BEGIN
    PERFORM dblink_exec('backend', 'SET congestion.max_memory = ''6GB''');  -- for the estimator
    PERFORM dblink_exec('backend', 'SET statement_timeout = ' || 1000 * cap);
    start := extract(epoch FROM clock_timestamp());
    PERFORM dblink_send_query('backend', query);
    WHILE dblink_is_busy('backend') = 1 LOOP
        PERFORM pg_log_backend_memory_contexts(pid), pg_sleep(0.01);
    END LOOP;
    total := extract(epoch FROM clock_timestamp()) - start;
    capped := total >= cap;
    PERFORM FROM dblink_get_result('backend', NOT capped) AS t (answer text);
    PERFORM FROM dblink_get_result('backend') AS t (answer text);

    SELECT max(moment - previous), (array_agg(previous ORDER BY moment - previous DESC))[1],
           coalesce(max(moment) FILTER (WHERE moment - previous > 0.1), 0)
    INTO longest_gap, gap_start, prompt_from
    FROM (SELECT moment, lag(moment, 1, 0) OVER (ORDER BY moment) AS previous
          FROM (SELECT greatest(0, split_part(line, ' ', 1)::float8 - start)
                FROM pg_read_file(log, old_size, (pg_stat_file(log)).size - old_size) lines,
                     string_to_table(lines, E'\n') line
                WHERE line LIKE '%logging memory contexts of PID%'
                UNION ALL SELECT total) checks (moment)) gaps;
END
$$;

-- The seconds from a statement_timeout to the client's error, or NULL if the query ended first.
CREATE FUNCTION pg_temp.delay(query text, timeout float8) RETURNS float8 LANGUAGE plpgsql AS $$
DECLARE
    milliseconds int := ceil(1000 * timeout);
    start timestamptz;
BEGIN
    PERFORM dblink_exec('backend', 'SET statement_timeout = ' || milliseconds);
    start := clock_timestamp();
    PERFORM FROM dblink('backend', query) AS t (answer text);
    RETURN NULL;
EXCEPTION WHEN query_canceled THEN
    IF SQLERRM NOT LIKE '%statement timeout%' THEN RAISE; END IF;
    RETURN extract(epoch FROM clock_timestamp() - start) - milliseconds / 1000.0;
END
$$;

-- A loose tolerance leaves out no phase, and lets most runs end before their cap.
CREATE TEMP TABLE cases AS
SELECT row_number() OVER () AS rank, label, cap, 'SELECT ' || format(call, :largest) AS query
FROM (VALUES
    ('ST_Congestion', 8, $$ST_Congestion(geom) FROM walk_%s$$),
    ('ST_Congestion, chords', 12, $$ST_Congestion(geom, 'tolerance=2') FROM chords_%s$$),
    ('ST_Congestion, estimator', 45, $$ST_Congestion(geom, 'method=quadtree') FROM walk_%s$$),
    ('ST_CongestionDetail, geography', 10,
     $$ST_CongestionDetail(geom::geography, 'tolerance=2') FROM walk_%s$$),
    ('ST_Packedness, disks', 8, $$ST_Packedness(geom, 'tolerance=2 shape=disk') FROM one_walk$$),
    ('ST_PackednessDetail, cubes', 8, $$ST_PackednessDetail(geom, 'tolerance=2 dims=3') FROM one_walk$$),
    ('ST_IsPacked', 8, $$ST_IsPacked(geom, 1e5) FROM one_walk$$),
    ('ST_CongestionHotspots', 12,
     $$count(*) FROM one_walk, ST_CongestionHotspots(geom, 2, 0, 'tolerance=2')$$),
    ('congestion_audit', 8, $$count(*) FROM congestion_audit('one_walk', 'id', 'geom', 20, 'tolerance=2')$$),
    ('PostGIS alone: ST_AsEWKB', 8, $$length(ST_AsEWKB(geom)) FROM one_walk$$)) v (label, cap, call);

-- Real timeouts add the time to unwind and free. One is the cap, one falls in the longest gap if
-- that comes early, and seven halve from most of the run or from 1.5 s.
CREATE TEMP TABLE runs AS
SELECT *
FROM cases, pg_temp.sweep(query, cap, :'log'), LATERAL (
    SELECT count(delay) AS timeouts, max(delay) AS worst
    FROM (SELECT total - cap WHERE capped
          UNION ALL SELECT pg_temp.delay(query, gap_start + 0.01) WHERE gap_start < 4
          UNION ALL SELECT pg_temp.delay(query, least(0.8 * total, 1.5) / 2 ^ i)
                    FROM generate_series(0, 6) i) delays (delay)) d;

SELECT label AS "Function", CASE WHEN capped THEN '> ' || cap ELSE figure(total) END AS "Run, s",
       at_most(1000 * longest_gap, 100) AS "Longest gap, ms, ≤ 100", round(gap_start::numeric, 2) AS "At, s",
       round(prompt_from::numeric, 2) AS "No long gap after, s",
       timeouts AS "Timeouts", at_most(1000 * worst, 100) AS "Worst delay, ms, ≤ 100"
FROM runs ORDER BY rank \g cancel.table

SELECT figure(1000 * max(worst) FILTER (WHERE query !~ 'one_walk')) AS "Delay with many rows, ms",
       figure(1000 * max(worst) FILTER (WHERE query ~ 'one_walk' AND label !~ 'PostGIS')) AS "With one value, ms",
       figure(1000 * max(worst) FILTER (WHERE label ~ 'PostGIS')) AS "ST_AsEWKB alone on that value, ms"
FROM runs \g cancel_summary.table
