-- What the sections share.
\ir ../test/server/backend.psql
CREATE EXTENSION dblink;

-- Each set is a table of (id, geom) in `planar`, and as geography in `globe` if it has an SRID.
CREATE SCHEMA planar;
CREATE SCHEMA globe;
CREATE TABLE sets (rank serial, name text PRIMARY KEY, family text, tracks int, segments int,
                   side float8, has_z boolean, has_srid boolean, in_degrees boolean);

-- The sets that the targets are stated for, with the cell side of the grid query.
CREATE TABLE reference_sets (name, side) AS
VALUES ('chicago_shuttles', 100), ('natural_earth', 1), ('omniglot', 10), ('ais_us', 0.01),
       ('hurdat_pacific', 10), ('taxis', 0.001), ('parked', 0.0001);

-- Timing

-- A query that fails or times out has only a problem, and the study goes on.
CREATE TABLE timings (query text PRIMARY KEY, seconds float8, result text, problem text);

-- The best of five runs, or of as many as start within half a second.
CREATE PROCEDURE time_query(statement text) LANGUAGE plpgsql AS $$
DECLARE
    first_start timestamptz := clock_timestamp();
    start timestamptz;
    best float8;
    answer text;
BEGIN
    IF EXISTS (SELECT FROM timings WHERE query = statement) THEN RETURN; END IF;
    FOR run IN 1..5 LOOP
        start := clock_timestamp();
        EXECUTE statement INTO answer;
        best := least(best, extract(epoch FROM clock_timestamp() - start));
        EXIT WHEN clock_timestamp() > first_start + interval '0.5 s';
    END LOOP;
    INSERT INTO timings VALUES (statement, best, answer);
EXCEPTION WHEN OTHERS OR query_canceled THEN
    INSERT INTO timings (query, problem) VALUES (statement, SQLERRM);
END
$$;

-- For \gexec, so that each query has a statement_timeout of its own.
CREATE FUNCTION timing(statement text) RETURNS text STRICT
RETURN format('CALL time_query(%L)', statement);

CREATE FUNCTION seconds(statement text) RETURNS float8
RETURN (SELECT seconds FROM timings WHERE query = statement);

CREATE FUNCTION result(statement text) RETURNS text
RETURN (SELECT result FROM timings WHERE query = statement);

-- Points the dblink connection 'backend' at a new backend of this cluster, and returns its process ID.
CREATE FUNCTION new_backend() RETURNS int BEGIN ATOMIC
    SELECT dblink_disconnect(name) FROM unnest(dblink_get_connections()) name;
    SELECT dblink_connect('backend', format('host=%s port=%s user=%s dbname=%s',
        current_setting('unix_socket_directories'), current_setting('port'), user, current_database()));
    SELECT pid FROM dblink('backend', $$SELECT pg_backend_pid(), ST_Packedness('LINESTRING(0 0, 1 1)')$$)
        AS t (pid int, warm_up float8);
END;

-- Times a query in a new backend, and returns by how many bytes its private resident memory grew.
CREATE FUNCTION peak_bytes(statement text, settings text DEFAULT '') RETURNS float8 LANGUAGE plpgsql AS $$
DECLARE
    before bigint;
BEGIN
    PERFORM new_backend();
    IF settings <> '' THEN PERFORM dblink_exec('backend', settings); END IF;
    SELECT kb INTO before FROM dblink('backend', $q$SELECT status_kb('RssAnon')$q$) AS t (kb bigint);
    PERFORM dblink_exec('backend', timing(statement));
    IF seconds(statement) IS NULL THEN RETURN NULL; END IF;
    RETURN (SELECT 1024.0 * (kb - before)
            FROM dblink('backend', $q$SELECT status_kb('VmHWM') - status_kb('RssShmem') - status_kb('RssFile')$q$)
                AS t (kb bigint));
END
$$;

-- Queries. With the options 'geography' they read the set from the globe, if it is there.

CREATE FUNCTION query_on(s sets, options text, template text) RETURNS text
RETURN CASE WHEN options <> 'geography' THEN format(template, 'planar', s.name, options)
            WHEN s.has_srid THEN format(template, 'globe', s.name, '') END;

CREATE FUNCTION grid(lines text, side float8) RETURNS text
RETURN format('SELECT max(len) / (%2$s / 2.0) FROM (
    SELECT sum(ST_Length(d.geom)) len FROM %1$s t, ST_DumpSegments(t.geom) d
    GROUP BY floor(ST_XMin(d.geom) / %2$s), floor(ST_YMin(d.geom) / %2$s)) cells', lines, side);

CREATE FUNCTION grid(s sets) RETURNS text
RETURN grid(format('planar.%I', s.name), s.side);

-- Its result is whether it converged.
CREATE FUNCTION whole(s sets, options text DEFAULT '') RETURNS text
RETURN query_on(s, options, 'SELECT (ST_CongestionDetail(geom, %3$L)).converged FROM %1$I.%2$I');

CREATE FUNCTION by_track(s sets, options text DEFAULT '') RETURNS text
RETURN query_on(s, options,
    'SELECT max(c) FROM (SELECT ST_Congestion(geom, %3$L) c FROM %1$I.%2$I GROUP BY id) tracks');

CREATE FUNCTION unconverged(s sets, options text DEFAULT '') RETURNS text
RETURN query_on(s, options, 'SELECT count(*) FILTER (WHERE NOT (d).converged) FROM (
    SELECT ST_CongestionDetail(geom, %3$L) d FROM %1$I.%2$I GROUP BY id) tracks');

CREATE FUNCTION lines_of(set_name text) RETURNS TABLE (id text, geom geometry) LANGUAGE plpgsql AS $$
BEGIN
    RETURN QUERY EXECUTE format('SELECT id, geom FROM planar.%I', set_name);
END
$$;

-- A fixed sample of each set's tracks, for the slower methods.
CREATE VIEW sample AS
SELECT name, row_number() OVER () AS key, geom
FROM sets, LATERAL (SELECT geom FROM lines_of(name)
                    WHERE ST_NPoints(geom) <= 1000 AND ST_Length(geom) > 0
                    ORDER BY md5(id) LIMIT 100) tracks;

-- Reporting

-- Three significant digits, or all that stand before the point.
CREATE FUNCTION figure(x float8) RETURNS text
RETURN round(x::numeric, greatest(0, 2 - floor(log(greatest(x, 1e-3))))::int)::text;

CREATE FUNCTION bold_if(missed boolean, cell text) RETURNS text
RETURN CASE WHEN missed THEN '**' || cell || '**' ELSE cell END;

CREATE FUNCTION at_most(x float8, target float8) RETURNS text
RETURN bold_if(x > target, figure(x));

CREATE FUNCTION at_least(x float8, target float8) RETURNS text
RETURN bold_if(x < target, figure(x));

CREATE FUNCTION yes_no(converged boolean) RETURNS text
RETURN CASE converged WHEN true THEN 'yes' WHEN false THEN '**no**' ELSE '**failed**' END;

-- NULL if any value is, so that a failure cannot improve a mean.
CREATE FUNCTION geometric_mean(xs float8[]) RETURNS float8
RETURN (SELECT exp(avg(ln(x))) FROM unnest(xs) x HAVING count(x) = count(*));

-- Points wait here until plot.psql writes them.
CREATE TABLE points (rank int, curve text, x float8, y float8, converged boolean);
