-- congestion_refresh on a fleet's table of two ages. Each run has a new backend.
\ir ../fleet.sql
SET statement_timeout = 0;
SELECT CASE WHEN :quick THEN 2 ELSE 40 END AS vans, CASE WHEN :quick THEN 20 ELSE 365 END AS days \gset
CREATE TEMP TABLE job_runs (days int, run text, seconds float8, kb bigint);
CREATE PROCEDURE pg_temp.run_job(days int, run text, since text) BEGIN ATOMIC
    SELECT new_backend();
    SELECT dblink_exec('backend', $$SET statement_timeout = 0; SET work_mem = '16MB'$$);
    INSERT INTO job_runs
    SELECT days, run, date_part('epoch', clock_timestamp() - start), kb
    FROM (SELECT clock_timestamp() AS start, dblink_exec('backend', format(
            $$CALL congestion_refresh('fleet_%s', 'van', 'at', 'geog', 'daily_%1$s', since => %L)$$, days, since)) AS status OFFSET 0) call,
         dblink('backend', $$SELECT status_kb('VmHWM') - status_kb('RssShmem') - status_kb('RssFile') -- $$ || status) AS t (kb bigint);
END;

SELECT format('CREATE UNLOGGED TABLE fleet_%s AS SELECT * FROM fleet(%s, %1$s)', days, :vans),
       format('CREATE INDEX ON fleet_%s (at)', days), format('CREATE INDEX ON fleet_%s (van, at)', days),
       format('VACUUM ANALYZE fleet_%s', days),
       format($$CALL pg_temp.run_job(%s, 'first', '-infinity')$$, days),
       format($$CALL pg_temp.run_job(%s, 'again', '-infinity')$$, days),
       format($$CALL pg_temp.run_job(%s, 'week', %L)$$, days, timestamptz '2025-01-01Z' + (days - 7) * interval '24 h'),
       format('DROP TABLE fleet_%s, daily_%1$s', days)
FROM unnest(ARRAY[greatest(10, :days / 10), :days]) days \gexec

SELECT days AS "Days", 1440 * days * :vans AS "Rows", figure(first.seconds) AS "First run, seconds",
       at_most(again.seconds / first.seconds, 0.25) AS "A run with nothing new, times that, ≤ 0.25",
       figure(week.seconds) AS "The same `since` a week, seconds", figure(first.kb / 1024.0) AS "Memory, MB"
FROM job_runs first JOIN job_runs again USING (days) JOIN job_runs week USING (days)
WHERE (first.run, again.run, week.run) = ('first', 'again', 'week') ORDER BY days \g refresh.table
