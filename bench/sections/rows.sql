-- ST_UntangleWin on one partition, against a query that gives each step's speed.
\ir ../fleet.sql
SET statement_timeout = 0;
CREATE TEMP TABLE row_runs AS
SELECT n, format('SELECT sum((v).length) FROM (SELECT ST_UntangleWin(geog, at) OVER (PARTITION BY van) v FROM van_%s) f', n) AS ours,
       format('SELECT sum(speed) FROM (
                 SELECT ST_Distance(geog, lag(geog) OVER w, false) / date_part(''epoch'', at - lag(at) OVER w) AS speed
                 FROM van_%s WINDOW w AS (PARTITION BY van ORDER BY at)) f', n) AS speeds
FROM (SELECT (:largest / 10 ^ i)::int FROM generate_series(0, 2) i) sizes (n) ORDER BY n;
SELECT format('CREATE UNLOGGED TABLE van_%s AS SELECT * FROM fleet(1, %1$s / 1440 + 1) LIMIT %1$s', n),
       format('VACUUM ANALYZE van_%s', n), timing(speeds) FROM row_runs \gexec
CREATE TEMP TABLE row_memory AS SELECT n, peak_bytes(ours) AS bytes FROM row_runs;

SELECT n AS "Rows", figure(seconds(ours) * 1e6 / n) AS "µs a row",
       at_most(seconds(ours) / seconds(speeds), 2.5) AS "Times the query of speeds, ≤ 2.5",
       figure(bytes / n) AS "Memory with `work_mem`, bytes a row"
FROM row_runs JOIN row_memory USING (n) ORDER BY n \g rows.table
SELECT format('DROP TABLE van_%s', n) FROM row_runs \gexec
