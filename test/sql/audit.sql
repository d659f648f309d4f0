-- congestion_audit lists the rows that are over a limit, and those that it cannot judge.
CREATE TEMP TABLE trips (id int, geom geometry);
INSERT INTO trips VALUES
    (1, 'LINESTRING(0 0,9 0)'), (2, 'LINESTRING(0 0,1 0,0 0,1 0)'), (3, 'LINESTRING(0 0,NaN 1)'), (4, NULL);
SELECT id, round(congestion) AS congestion, problem IS NOT NULL AS has_problem
FROM congestion_audit('trips', 'id', 'geom', 5) ORDER BY id;

-- ctid is an id within one table, but not across partitions or children.
CREATE TEMP TABLE whole (LIKE trips) PARTITION BY LIST (id);
CREATE TEMP TABLE part PARTITION OF whole DEFAULT;
CREATE TEMP TABLE parent (LIKE trips);
CREATE TEMP TABLE child () INHERITS (parent);
INSERT INTO whole SELECT * FROM trips WHERE id = 2;
INSERT INTO child TABLE whole;
SELECT id FROM congestion_audit('part', 'ctid', 'geom', 5);
SELECT id FROM congestion_audit('whole', 'ctid', 'geom', 5);
SELECT id FROM congestion_audit('parent', 'ctid', 'geom', 5);

-- Under REPEATABLE READ, it reads tables that its own transaction has reloaded or made.
BEGIN ISOLATION LEVEL REPEATABLE READ;
TRUNCATE child;
INSERT INTO child TABLE whole;
CREATE TEMP TABLE copy AS TABLE whole;
SELECT relation, id FROM unnest('{child, copy}'::regclass[]) relation, congestion_audit(relation, 'id', 'geom', 5);
COMMIT;

-- Progress is off by default, and comes no sooner than it is due.
CREATE TEMP VIEW slow AS SELECT * FROM trips WHERE pg_sleep(0.01 + 0 * id) IS NOT NULL;
SELECT count(*) FROM congestion_audit('slow', 'id', 'geom', 5);
SET congestion.progress_interval = '1h';
SELECT count(*) FROM congestion_audit('slow', 'id', 'geom', 5);
SET congestion.progress_interval = '1ms';
SELECT count(*) FROM congestion_audit('slow', 'id', 'geom', 5);
