\echo Use "ALTER EXTENSION congestion UPDATE" to load this file. \quit

-- After this, a database has just what a fresh install of 0.4.0 makes.

-- This script finds PostGIS's types on search_path, where the target schema comes first. A type of
-- the same name there would take their place in every signature below.
DO $$
BEGIN
    IF EXISTS (
        SELECT FROM pg_catalog.pg_type t, pg_catalog.pg_extension e
        WHERE e.extname OPERATOR(pg_catalog.=) 'postgis'
          AND t.typnamespace OPERATOR(pg_catalog.<>) e.extnamespace
          AND (t.oid OPERATOR(pg_catalog.=) 'geometry'::pg_catalog.regtype::pg_catalog.oid
            OR t.oid OPERATOR(pg_catalog.=) 'geography'::pg_catalog.regtype::pg_catalog.oid))
    THEN
        RAISE EXCEPTION 'a type in the target schema hides PostGIS''s geometry or geography'
            USING ERRCODE = 'duplicate_object',
                  HINT = 'Rename that type or table, or install into another schema.';
    END IF;
END
$$;

-- Values may have moved within their tolerance, and an index that stores one would miss rows. It may
-- call our functions through others, whose bodies are recorded in pg_depend or are text.
DO $$
DECLARE
    script_path pg_catalog.text := pg_catalog.current_setting('search_path');
    stale pg_catalog.text;
BEGIN
    PERFORM pg_catalog.set_config('search_path', 'pg_catalog, pg_temp', true);
    FOR stale IN
        WITH RECURSIVE callers (classid, objid) AS (
            SELECT d.classid, d.objid
            FROM pg_depend d JOIN pg_extension e ON e.oid = d.refobjid
            WHERE d.refclassid = 'pg_extension'::regclass AND e.extname = 'congestion'
              AND d.deptype = 'e' AND d.classid = 'pg_proc'::regclass
            UNION
            SELECT next.* FROM callers c, LATERAL (
                SELECT d.classid, d.objid FROM pg_depend d
                WHERE (d.refclassid, d.refobjid) = (c.classid, c.objid) AND d.deptype = 'n'
                  AND c.classid IN ('pg_proc'::regclass, 'pg_operator'::regclass)
                UNION ALL
                SELECT 'pg_proc'::regclass, wrapper.oid FROM pg_proc called, pg_proc wrapper
                WHERE c.classid = 'pg_proc'::regclass AND called.oid = c.objid
                  AND wrapper.provolatile = 'i' AND wrapper.pronamespace <> 'pg_catalog'::regnamespace
                  AND wrapper.prosrc ~* (E'(?<!\\w)' || regexp_replace(called.proname, E'\\W', E'\\\\\\&', 'g')
                                         || E'"?\\s*\\(')) next)
        SELECT i.indexrelid::regclass::text FROM callers c JOIN pg_index i ON i.indexrelid = c.objid
        WHERE c.classid = 'pg_class'::regclass
          -- Coming from before 0.3.0, the scripts up to ST_UntangleWin have named the older indexes.
          AND NOT EXISTS (SELECT FROM pg_extension e JOIN pg_proc p ON p.xmin = e.xmin
                          WHERE e.extname = 'congestion' AND p.proname = 'st_untanglewin'
                            AND NOT i.xmin = e.xmin)
        ORDER BY 1
    LOOP
        RAISE WARNING 'index % needs REINDEX', stale
            USING DETAIL = 'It stores results of the extension congestion, which may have '
                           'changed. Until it is rebuilt, it can miss rows.',
                  HINT = format('Run: REINDEX INDEX %s;', stale);
    END LOOP;
    PERFORM set_config('search_path', script_path, true);
END
$$;

-- The aggregates again, with a count for each row.

CREATE FUNCTION congestion_transfn(internal, geometry, bigint) RETURNS internal
    AS 'MODULE_PATHNAME', 'congestion_passes_transfn' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 10;
COMMENT ON FUNCTION congestion_transfn(internal, geometry, bigint) IS
    'Internal: adds a row with a count';

CREATE FUNCTION congestion_transfn(internal, geometry, bigint, text) RETURNS internal
    AS 'MODULE_PATHNAME', 'congestion_passes_transfn' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 10;
COMMENT ON FUNCTION congestion_transfn(internal, geometry, bigint, text) IS
    'Internal: adds a row with a count';

CREATE FUNCTION congestion_transfn(internal, geography, bigint) RETURNS internal
    AS 'MODULE_PATHNAME', 'congestion_passes_transfn' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 10;
COMMENT ON FUNCTION congestion_transfn(internal, geography, bigint) IS
    'Internal: adds a row with a count';

CREATE FUNCTION congestion_transfn(internal, geography, bigint, text) RETURNS internal
    AS 'MODULE_PATHNAME', 'congestion_passes_transfn' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 10;
COMMENT ON FUNCTION congestion_transfn(internal, geography, bigint, text) IS
    'Internal: adds a row with a count';

CREATE FUNCTION congestion_transfn(internal, text, bigint) RETURNS internal
    AS 'MODULE_PATHNAME', 'congestion_passes_transfn' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 10;
COMMENT ON FUNCTION congestion_transfn(internal, text, bigint) IS
    'Internal: adds a row with a count';

CREATE FUNCTION congestion_transfn(internal, text, bigint, text) RETURNS internal
    AS 'MODULE_PATHNAME', 'congestion_passes_transfn' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 10;
COMMENT ON FUNCTION congestion_transfn(internal, text, bigint, text) IS
    'Internal: adds a row with a count';

CREATE AGGREGATE ST_Congestion(geom geometry, passes bigint) (
    SFUNC = congestion_transfn, STYPE = internal, SSPACE = 16384, PARALLEL = SAFE,
    FINALFUNC = congestion_finalfn, FINALFUNC_MODIFY = READ_ONLY,
    COMBINEFUNC = congestion_combinefn,
    SERIALFUNC = congestion_serialfn, DESERIALFUNC = congestion_deserialfn
);
COMMENT ON AGGREGATE ST_Congestion(geometry, bigint) IS
    'Congestion of rows with a count';

CREATE AGGREGATE ST_Congestion(geom geometry, passes bigint, options text) (
    SFUNC = congestion_transfn, STYPE = internal, SSPACE = 16384, PARALLEL = SAFE,
    FINALFUNC = congestion_finalfn, FINALFUNC_MODIFY = READ_ONLY,
    COMBINEFUNC = congestion_combinefn,
    SERIALFUNC = congestion_serialfn, DESERIALFUNC = congestion_deserialfn
);
COMMENT ON AGGREGATE ST_Congestion(geometry, bigint, text) IS
    'Congestion of rows with a count';

CREATE AGGREGATE ST_Congestion(geom geography, passes bigint) (
    SFUNC = congestion_transfn, STYPE = internal, SSPACE = 16384, PARALLEL = SAFE,
    FINALFUNC = congestion_finalfn, FINALFUNC_MODIFY = READ_ONLY,
    COMBINEFUNC = congestion_combinefn,
    SERIALFUNC = congestion_serialfn, DESERIALFUNC = congestion_deserialfn
);
COMMENT ON AGGREGATE ST_Congestion(geography, bigint) IS
    'Congestion of rows with a count, on the sphere';

CREATE AGGREGATE ST_Congestion(geom geography, passes bigint, options text) (
    SFUNC = congestion_transfn, STYPE = internal, SSPACE = 16384, PARALLEL = SAFE,
    FINALFUNC = congestion_finalfn, FINALFUNC_MODIFY = READ_ONLY,
    COMBINEFUNC = congestion_combinefn,
    SERIALFUNC = congestion_serialfn, DESERIALFUNC = congestion_deserialfn
);
COMMENT ON AGGREGATE ST_Congestion(geography, bigint, text) IS
    'Congestion of rows with a count, on the sphere';

CREATE AGGREGATE ST_Congestion(geom text, passes bigint) (
    SFUNC = congestion_transfn, STYPE = internal, SSPACE = 16384, PARALLEL = SAFE,
    FINALFUNC = congestion_finalfn, FINALFUNC_MODIFY = READ_ONLY,
    COMBINEFUNC = congestion_combinefn,
    SERIALFUNC = congestion_serialfn, DESERIALFUNC = congestion_deserialfn
);
COMMENT ON AGGREGATE ST_Congestion(text, bigint) IS
    'Congestion of rows with a count, from text';

CREATE AGGREGATE ST_Congestion(geom text, passes bigint, options text) (
    SFUNC = congestion_transfn, STYPE = internal, SSPACE = 16384, PARALLEL = SAFE,
    FINALFUNC = congestion_finalfn, FINALFUNC_MODIFY = READ_ONLY,
    COMBINEFUNC = congestion_combinefn,
    SERIALFUNC = congestion_serialfn, DESERIALFUNC = congestion_deserialfn
);
COMMENT ON AGGREGATE ST_Congestion(text, bigint, text) IS
    'Congestion of rows with a count, from text';

CREATE AGGREGATE ST_CongestionDetail(geom geometry, passes bigint) (
    SFUNC = congestion_transfn, STYPE = internal, SSPACE = 16384, PARALLEL = SAFE,
    FINALFUNC = congestion_detail_finalfn, FINALFUNC_MODIFY = READ_ONLY,
    COMBINEFUNC = congestion_combinefn,
    SERIALFUNC = congestion_serialfn, DESERIALFUNC = congestion_deserialfn
);
COMMENT ON AGGREGATE ST_CongestionDetail(geometry, bigint) IS
    'Congestion of rows with a count, with its bound and place';

CREATE AGGREGATE ST_CongestionDetail(geom geometry, passes bigint, options text) (
    SFUNC = congestion_transfn, STYPE = internal, SSPACE = 16384, PARALLEL = SAFE,
    FINALFUNC = congestion_detail_finalfn, FINALFUNC_MODIFY = READ_ONLY,
    COMBINEFUNC = congestion_combinefn,
    SERIALFUNC = congestion_serialfn, DESERIALFUNC = congestion_deserialfn
);
COMMENT ON AGGREGATE ST_CongestionDetail(geometry, bigint, text) IS
    'Congestion of rows with a count, with its bound and place';

CREATE AGGREGATE ST_CongestionDetail(geom geography, passes bigint) (
    SFUNC = congestion_transfn, STYPE = internal, SSPACE = 16384, PARALLEL = SAFE,
    FINALFUNC = congestion_detail_finalfn, FINALFUNC_MODIFY = READ_ONLY,
    COMBINEFUNC = congestion_combinefn,
    SERIALFUNC = congestion_serialfn, DESERIALFUNC = congestion_deserialfn
);
COMMENT ON AGGREGATE ST_CongestionDetail(geography, bigint) IS
    'Congestion of rows with a count, with its bound and place, on the sphere';

CREATE AGGREGATE ST_CongestionDetail(geom geography, passes bigint, options text) (
    SFUNC = congestion_transfn, STYPE = internal, SSPACE = 16384, PARALLEL = SAFE,
    FINALFUNC = congestion_detail_finalfn, FINALFUNC_MODIFY = READ_ONLY,
    COMBINEFUNC = congestion_combinefn,
    SERIALFUNC = congestion_serialfn, DESERIALFUNC = congestion_deserialfn
);
COMMENT ON AGGREGATE ST_CongestionDetail(geography, bigint, text) IS
    'Congestion of rows with a count, with its bound and place, on the sphere';

CREATE AGGREGATE ST_CongestionDetail(geom text, passes bigint) (
    SFUNC = congestion_transfn, STYPE = internal, SSPACE = 16384, PARALLEL = SAFE,
    FINALFUNC = congestion_detail_finalfn, FINALFUNC_MODIFY = READ_ONLY,
    COMBINEFUNC = congestion_combinefn,
    SERIALFUNC = congestion_serialfn, DESERIALFUNC = congestion_deserialfn
);
COMMENT ON AGGREGATE ST_CongestionDetail(text, bigint) IS
    'Congestion of rows with a count, with its bound and place, from text';

CREATE AGGREGATE ST_CongestionDetail(geom text, passes bigint, options text) (
    SFUNC = congestion_transfn, STYPE = internal, SSPACE = 16384, PARALLEL = SAFE,
    FINALFUNC = congestion_detail_finalfn, FINALFUNC_MODIFY = READ_ONLY,
    COMBINEFUNC = congestion_combinefn,
    SERIALFUNC = congestion_serialfn, DESERIALFUNC = congestion_deserialfn
);
COMMENT ON AGGREGATE ST_CongestionDetail(text, bigint, text) IS
    'Congestion of rows with a count, with its bound and place, from text';

-- The length of one value inside a region.

CREATE FUNCTION ST_LengthWithin(geom geometry, center geometry, radius float8, options text DEFAULT '')
    RETURNS float8 AS 'MODULE_PATHNAME', 'congestion_length_within'
    LANGUAGE C IMMUTABLE PARALLEL SAFE COST 500;
COMMENT ON FUNCTION ST_LengthWithin(geometry, geometry, float8, text) IS
    'Length inside a region, as congestion counts it';

CREATE FUNCTION ST_LengthWithin(geom geography, center geometry, radius float8, options text DEFAULT '')
    RETURNS float8 AS 'MODULE_PATHNAME', 'congestion_length_within'
    LANGUAGE C IMMUTABLE PARALLEL SAFE COST 500;
COMMENT ON FUNCTION ST_LengthWithin(geography, geometry, float8, text) IS
    'Length inside a region, as congestion counts it, on the sphere';

CREATE FUNCTION ST_LengthWithin(geom text, center geometry, radius float8, options text DEFAULT '')
    RETURNS float8 AS 'MODULE_PATHNAME', 'congestion_length_within'
    LANGUAGE C IMMUTABLE PARALLEL SAFE COST 500;
COMMENT ON FUNCTION ST_LengthWithin(text, geometry, float8, text) IS
    'Length inside a region, as congestion counts it, from text';

-- The scheduled job, congestion_refresh. Its procedure comes last, and calls the steps in order.
--
-- The extension may be in any schema, so the steps call each other through EXECUTE. They run with
-- only pg_catalog on search_path. A query on the source or the target runs with the caller's path,
-- because the caller's views, policies and triggers may need it. So such a query names the schema of
-- every function, operator and type.

-- What one run works on. A name or an expression here is SQL, and is quoted as it needs.
CREATE TYPE congestion_job AS (
    caller_path text,
    ours text,               -- the schema of this extension
    gis text,                -- that of PostGIS
    source_id regclass,
    source text,
    target text,
    options text,
    tangle_options text,
    time_zone text,
    first_day date,          -- to bring up to date
    margin_fixes integer,    -- that a day is judged with on either side: twice the longest jump
    most_fixes bigint,       -- of a day, for the memory that there is

    -- Of a source row `s`.
    keys text[],             -- its columns that make the track
    key_tests text[],        -- the start of a condition on each, such as `s.id = ANY`
    key_types text[],
    track text,
    equals text,             -- compares tracks
    track_type text,         -- without a domain or a length
    track_collation text,
    declared_track_type text,
    stored_time text,
    time_conversion text,    -- from the stored time to timestamptz, and back
    point text,              -- as geometry

    has_position text,       -- a condition on `point`
    is_geography boolean,
    on_globe boolean,
    metre float8,            -- in the units of the results
    points_to_judge text,    -- from $4, which is an array of geometry
    fixes text,              -- the query of all rows that the run may need
    store text,              -- the statement that writes a row of the target
    remove text              -- and the one that deletes it
);
COMMENT ON TYPE congestion_job IS 'Internal: what one run of congestion_refresh works on';

-- The target's columns after `track`.
CREATE TYPE congestion_day AS (
    day date,
    fixes integer,
    invalid integer,
    jumps integer,
    replays integer,
    gaps integer,
    stops integer,
    trips integer,
    stop_seconds float8,
    recorded_length float8,
    length float8,
    gap_length float8,
    congestion float8,
    place geometry,
    problem text,
    fingerprint uuid,
    severity float8,
    alarm text,
    fault_began timestamptz,
    fault_ended timestamptz,
    fault_place geometry
);
COMMENT ON TYPE congestion_day IS 'Internal: what congestion_refresh stores for a track and day';

-- What SQL cannot do.

CREATE FUNCTION congestion_hold_lock(target regclass, holds boolean) RETURNS void
    AS 'MODULE_PATHNAME' LANGUAGE C STRICT;
COMMENT ON FUNCTION congestion_hold_lock IS
    'Internal: takes or releases a lock that outlasts commits, but not an error';

CREATE FUNCTION congestion_lock_source(source regclass) RETURNS void
    AS 'MODULE_PATHNAME' LANGUAGE C STRICT;
COMMENT ON FUNCTION congestion_lock_source IS
    'Internal: locks all that a relation reads, and fails if the snapshot may not show its rows';

CREATE FUNCTION congestion_read_units(srid integer, tangle_options text,
                                      OUT on_globe boolean, OUT metre float8, OUT are_unknown boolean)
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE STRICT;
COMMENT ON FUNCTION congestion_read_units IS
    'Internal: how geometry is to be measured under these options, for any role';

-- The job's first steps check the call, and work out how to read the source.

CREATE FUNCTION congestion_start_job(
    caller_path text, source regclass, options text, tangle_options text, since timestamptz, time_zone text,
    OUT job congestion_job)
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    kb_for_each_fix CONSTANT float8 := 2;
    hours_ahead float8 := date_part('epoch', (now() AT TIME ZONE time_zone) - (now() AT TIME ZONE 'UTC')) / 3600;
BEGIN
    job.caller_path := caller_path;
    job.ours := (SELECT extnamespace::regnamespace FROM pg_extension WHERE extname = 'congestion');
    job.gis := (SELECT extnamespace::regnamespace FROM pg_extension WHERE extname = 'postgis');
    job.source_id := source;
    job.source := (pg_identify_object('pg_class'::regclass, source, 0)).identity;
    job.options := coalesce(options, '');
    job.tangle_options := coalesce(tangle_options, '');
    job.time_zone := time_zone;
    job.first_day := coalesce(since, '-infinity') AT TIME ZONE time_zone;
    job.margin_fixes := 200;
    -- Ten million fixes stay under the 1 GB of an array.
    job.most_fixes := (SELECT least(setting::bigint / kb_for_each_fix, 1e7) FROM pg_settings
                       WHERE name = 'congestion.max_memory');

    IF time_zone ~ '^[0-9]|[+-][0-9]' AND hours_ahead <> 0 THEN
        RAISE WARNING 'time zone "%" is % hours % UTC, since PostgreSQL counts such offsets westwards',
                      time_zone, abs(hours_ahead), CASE WHEN hours_ahead < 0 THEN 'behind' ELSE 'ahead of' END
            USING HINT = 'Pass a name such as ''Europe/Berlin'', which also follows summer time.';
    END IF;
    PERFORM set_config('search_path', caller_path, true);
    EXECUTE pg_catalog.format('SELECT %s.congestion_lock_source($1)', job.ours) USING source;
END
$$;
COMMENT ON FUNCTION congestion_start_job IS 'Internal: reads the settings of a run';

-- `names` is one column, or else several with commas between them.
CREATE FUNCTION congestion_find_columns(relation regclass, names name)
RETURNS TABLE (expression text, type regtype, type_name text, declared_type text, collate_clause text)
LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    is_one_column boolean := names = '' OR names IN (SELECT attname FROM pg_attribute WHERE attrelid = relation);
    column_name text;
BEGIN
    FOREACH column_name IN ARRAY CASE WHEN is_one_column THEN ARRAY[names::text]
                                      ELSE regexp_split_to_array(names, ' *, *') END LOOP
        SELECT format('s.%I', attname), atttypid, format_type(atttypid, atttypmod),
               CASE WHEN attcollation <> 0
                    THEN 'COLLATE ' || (pg_identify_object('pg_collation'::regclass, attcollation, 0)).identity
                    ELSE '' END
        INTO expression, type, declared_type, collate_clause
        FROM pg_attribute WHERE attrelid = relation AND attname = column_name AND NOT attisdropped;
        IF NOT FOUND THEN
            RAISE undefined_column USING
                MESSAGE = format('column "%s" of relation %s does not exist', column_name, relation),
                HINT = 'Give the column''s exact name, without double quotes.';
        END IF;
        WHILE (SELECT typtype = 'd' FROM pg_type WHERE oid = type) LOOP
            type := (SELECT typbasetype FROM pg_type WHERE oid = type);
        END LOOP;
        type_name := (SELECT format('%s.%I', typnamespace::regnamespace, typname) FROM pg_type WHERE oid = type);
        RETURN NEXT;
    END LOOP;
END
$$;
COMMENT ON FUNCTION congestion_find_columns IS 'Internal: finds columns by their names';

CREATE FUNCTION congestion_choose_track(INOUT job congestion_job, track_column name)
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    key record;
BEGIN
    FOR key IN EXECUTE format('SELECT * FROM %s.congestion_find_columns($1, $2)', job.ours)
               USING job.source_id, track_column LOOP
        BEGIN
            EXECUTE format('SELECT DISTINCT NULL::%s ORDER BY 1', key.type_name);
        EXCEPTION WHEN undefined_function THEN  -- an id that cannot be sorted, such as json, goes by its text
            key.expression := key.expression || '::pg_catalog.text';
            key.type := 'text';
            key.type_name := 'pg_catalog.text';
        END;
        job.track := key.expression;
        job.track_type := key.type_name;
        job.track_collation := key.collate_clause;
        job.declared_track_type := key.declared_type;

        -- An index can serve only the type's own operator. ANY cannot look for arrays.
        SELECT coalesce(min(format('OPERATOR(%s.%s)', oprnamespace::regnamespace, oprname)), 'OPERATOR(pg_catalog.=)')
        INTO job.equals
        FROM pg_opclass JOIN pg_am ON pg_am.oid = opcmethod
             JOIN pg_amop ON (amopfamily, amoplefttype, amoprighttype) = (opcfamily, opcintype, opcintype)
             JOIN pg_operator ON pg_operator.oid = amopopr
        WHERE opcintype = key.type AND opcdefault AND amname = 'btree' AND amopstrategy = 3;
        IF (SELECT typcategory = 'A' FROM pg_type WHERE oid = key.type) THEN
            key.expression := key.expression || '::pg_catalog.text';
            key.type_name := 'pg_catalog.text';
        END IF;
        job.keys := job.keys || key.expression;
        job.key_types := job.key_types || key.type_name;
        job.key_tests := job.key_tests || format('%s %s ANY', key.expression, job.equals);
    END LOOP;

    IF cardinality(job.keys) > 1 THEN
        job.track := format('ROW(%s)::pg_catalog.text', array_to_string(job.keys, ', '));
        job.equals := 'OPERATOR(pg_catalog.=)';
        job.track_type := 'pg_catalog.text';
        job.track_collation := 'COLLATE pg_catalog."default"';
        job.declared_track_type := 'text';
    END IF;
END
$$;
COMMENT ON FUNCTION congestion_choose_track IS 'Internal: works out the id of a track';

CREATE FUNCTION congestion_choose_time_and_point(INOUT job congestion_job, time_column name, geom_column name)
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    find_columns text := format('SELECT array_agg(expression), array_agg(type) FROM %s.congestion_find_columns($1, $2)', job.ours);
    columns text[];
    types regtype[];
BEGIN
    EXECUTE find_columns INTO columns, types USING job.source_id, time_column;
    IF types NOT IN ('{timestamptz}', '{timestamp}') THEN
        RAISE datatype_mismatch USING
            MESSAGE = format('column "%s" is of type %s, not timestamptz or timestamp', time_column, array_to_string(types, ', ')),
            HINT = 'Pass a view that converts it, as with to_timestamp.';
    END IF;
    job.stored_time := columns[1];
    job.time_conversion := CASE WHEN types = '{timestamp}' THEN 'AT TIME ZONE ''UTC''' ELSE '' END;

    EXECUTE find_columns INTO columns, types USING job.source_id, geom_column;
    job.is_geography := types = ARRAY[(job.gis || '.geography')::regtype];
    IF job.is_geography OR types = ARRAY[(job.gis || '.geometry')::regtype] THEN
        job.point := format('%s::%s.geometry', columns[1], job.gis);
    ELSIF cardinality(types) = 2 AND types <@ '{float8, float4, numeric, int8, int4, int2}' THEN
        -- Any number that is too large for float8 is off the globe too, and so is NULL.
        job.point := format('%1$s.ST_SetSRID(%1$s.ST_MakePoint(greatest(least(%2$s, 999), -999)::pg_catalog.float8,
                                                               greatest(least(%3$s, 999), -999)::pg_catalog.float8), 4326)',
                            job.gis, columns[1], columns[2]);
    ELSE
        RAISE datatype_mismatch USING
            MESSAGE = format('column "%s" is of type %s, not geometry or geography', geom_column, array_to_string(types, ', ')),
            HINT = 'Name a column of points, or two columns of numbers as ''lon,lat''.';
    END IF;
END
$$;
COMMENT ON FUNCTION congestion_choose_time_and_point IS 'Internal: works out the time and the point of a fix';

-- The query of the fixes from one day up to another, which is left out. `keys` has a row for each
-- track to read, and may be NULL for all.
CREATE FUNCTION congestion_select_fixes(job congestion_job, from_day date, to_day date, keys text[])
RETURNS text LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp SET datestyle = ISO SET timezone = UTC AS $$
DECLARE
    at text := format('(%s %s)', job.stored_time, job.time_conversion);
    day text := format('(%s AT TIME ZONE %L)::pg_catalog.date', at, job.time_zone);
    conditions text[];
BEGIN
    -- The stored time is compared as it is, for indexes and partitions. That range is some hours too
    -- wide, since a clock may be set back over midnight. Near the limits of time, a day has no date.
    conditions := ARRAY[
        format('pg_catalog.num_nonnulls(%s) OPERATOR(pg_catalog.>) 0', array_to_string(job.keys, ', ')),
        format('%s OPERATOR(pg_catalog.>=) %L', job.stored_time,
               (greatest(from_day, '4700-01-01 BC')::timestamp AT TIME ZONE job.time_zone) - interval '3 hours'),
        format('%s OPERATOR(pg_catalog.<) %L', job.stored_time,
               (least(to_day, '294000-01-01')::timestamp AT TIME ZONE job.time_zone) + interval '3 hours'),
        CASE WHEN from_day > '-infinity' THEN format('%s OPERATOR(pg_catalog.>=) %L', day, from_day) END,
        CASE WHEN to_day < 'infinity' THEN format('%s OPERATOR(pg_catalog.<) %L', day, to_day) END];
    FOR i IN 1..coalesce(array_length(keys, 2), 0) LOOP
        conditions := conditions || format(
            '(%s (%L::%s[]) %s)', job.key_tests[i], ARRAY(SELECT DISTINCT unnest(keys[:][i:i])), job.key_types[i],
            CASE WHEN num_nulls(VARIADIC keys[:][i:i]) > 0 THEN format('OR %s IS NULL', job.keys[i]) END);
    END LOOP;
    RETURN format('SELECT %s AS track, ARRAY[%s::pg_catalog.text] AS key, %s AS stored_time, %s AS at, %s AS day, %s AS point
                   FROM %s s WHERE %s',
                  job.track, array_to_string(job.keys, '::pg_catalog.text, '), job.stored_time, at, day,
                  job.point, job.source, array_to_string(conditions, ' AND '));
END
$$;
COMMENT ON FUNCTION congestion_select_fixes IS 'Internal: writes a query on the source';

-- A column need not declare its SRID, so a sample of its points decides how they are measured.
CREATE FUNCTION congestion_choose_units(INOUT job congestion_job)
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    select_fixes text := format('SELECT %s.congestion_select_fixes($1, $2, date ''infinity'', NULL::text[])', job.ours);
    is_point text := format('%s.GeometryType(point) OPERATOR(pg_catalog.~~) ''POINT%%''', job.gis);
    globe CONSTANT text := 'LINESTRING(-180 -90,360 90)';
    plane CONSTANT text := 'LINESTRING(-1e300 -1e300,1e300 1e300)';
    recent_fixes text;
    all_fixes text;
    srid integer;
    share_on_globe numeric;
    units record;
    is_useless boolean;
BEGIN
    EXECUTE select_fixes INTO recent_fixes USING job, job.first_day;
    PERFORM set_config('search_path', job.caller_path, true);
    EXECUTE pg_catalog.format(
        'SELECT pg_catalog.mode() WITHIN GROUP (ORDER BY %1$s.ST_SRID(point)),
                pg_catalog.avg((point OPERATOR(%1$s.&&) %2$L::%1$s.geometry)::integer)
         FROM (SELECT point FROM (%3$s) fixes WHERE %4$s AND NOT %1$s.ST_IsEmpty(point) LIMIT 1000) sample',
        job.gis, globe, recent_fixes, is_point) INTO srid, share_on_globe;
    PERFORM pg_catalog.set_config('search_path', 'pg_catalog, pg_temp', true);

    EXECUTE format('SELECT * FROM %s.congestion_read_units($1, $2)', job.ours) INTO units
        USING coalesce(srid, 0), job.tangle_options;
    job.on_globe := job.is_geography OR units.on_globe;
    job.metre := CASE WHEN job.on_globe THEN 1 ELSE units.metre END;
    IF units.are_unknown AND NOT job.on_globe AND share_on_globe > 0.9 THEN
        RAISE invalid_parameter_value USING
            MESSAGE = 'the points look like longitude and latitude, but have no known SRID',
            HINT = 'Give them one with ST_SetSRID, or pass the two columns as ''lon,lat''. '
                   'If they are no degrees, give min_radius and max_radius in tangle_options.';
    END IF;
    EXECUTE format('SELECT %s.ST_Packedness(''POINT EMPTY''::%s.%s, $1)', job.ours, job.gis,
                   CASE WHEN job.on_globe THEN 'geography' ELSE 'geometry' END) USING job.options;
    job.has_position := format(
        '(point OPERATOR(%1$s.&&) %2$L::%1$s.geometry AND NOT point OPERATOR(%1$s.~=) ''POINT(0 0)''::%1$s.geometry)',
        job.gis, CASE WHEN job.on_globe THEN globe ELSE plane END);

    -- The cast alone would turn a latitude of 91, which often means "no position", into 89. It would
    -- also give a notice for each longitude from 180 to 360.
    job.points_to_judge := format(
        CASE WHEN job.is_geography THEN '$4::%1$s.geography[]'
             WHEN job.on_globe THEN
                 'ARRAY(SELECT CASE WHEN abs(%1$s.ST_YMax(point::%1$s.box3d)) > 90 THEN NULL
                                    WHEN abs(%1$s.ST_XMax(point::%1$s.box3d)) <= 180 THEN point
                                    WHEN %1$s.ST_XMax(point::%1$s.box3d) BETWEEN 180 AND 360 THEN %1$s.ST_ShiftLongitude(point)
                               END::%1$s.geography FROM unnest($4) point)'
             ELSE '$4' END, job.gis);

    -- A bad day is an alarm. Only a source without one good point is an error.
    IF srid IS NOT NULL AND (share_on_globe > 0 OR NOT job.on_globe) THEN RETURN; END IF;
    EXECUTE select_fixes INTO recent_fixes USING job, job.first_day;
    EXECUTE select_fixes INTO all_fixes USING job, date '-infinity';
    PERFORM set_config('search_path', job.caller_path, true);
    EXECUTE pg_catalog.format(
        'SELECT EXISTS (SELECT FROM (%2$s) fixes WHERE NOT %1$s.ST_IsEmpty(point))
                AND NOT EXISTS (SELECT FROM (%3$s) fixes WHERE %4$s AND %5$s)',
        job.gis, recent_fixes, all_fixes, is_point, job.has_position) INTO is_useless;
    IF is_useless THEN
        RAISE invalid_parameter_value USING
            MESSAGE = pg_catalog.format('no row of %s is a point with a valid position', job.source),
            HINT = 'Each row must be one fix. Take lines apart with ST_DumpPoints. '
                   'Two columns are longitude and then latitude, in degrees.';
    END IF;
END
$$;
COMMENT ON FUNCTION congestion_choose_units IS 'Internal: decides between the plane and the globe';

-- The days from `since` on need a margin before them. This goes back in ever longer steps, and only
-- for the tracks that still lack one.
CREATE FUNCTION congestion_choose_fixes(INOUT job congestion_job)
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    select_fixes text := format('SELECT %s.congestion_select_fixes($1, $2, $3, $4)', job.ours);
    lacking text[];  -- the keys of those tracks
    from_day date := job.first_day;
    to_day date;
    older_fixes text;
BEGIN
    EXECUTE select_fixes INTO job.fixes USING job, from_day, date 'infinity', lacking;
    PERFORM set_config('search_path', job.caller_path, true);
    EXECUTE pg_catalog.format('SELECT %s.congestion_lock_source($1)', job.ours) USING job.source_id;  -- again, after a commit
    IF NOT pg_catalog.isfinite(from_day) THEN RETURN; END IF;
    EXECUTE pg_catalog.format('SELECT ARRAY(SELECT DISTINCT key FROM (%s) fixes)', job.fixes) INTO lacking;
    PERFORM pg_catalog.set_config('search_path', 'pg_catalog, pg_temp', true);

    FOR step IN 0..4 LOOP
        EXIT WHEN cardinality(lacking) = 0;
        to_day := from_day;
        from_day := CASE WHEN step < 4 THEN job.first_day - (8 ^ step)::integer ELSE '-infinity' END;
        EXECUTE select_fixes INTO older_fixes USING job, from_day, to_day, lacking;
        job.fixes := job.fixes || ' UNION ALL ' || older_fixes;
        EXIT WHEN step = 4;

        PERFORM set_config('search_path', job.caller_path, true);
        EXECUTE pg_catalog.format(
            'SELECT ARRAY(SELECT ARRAY(SELECT pg_catalog.unnest($1[i:i])) FROM pg_catalog.generate_subscripts($1, 1) i
                          EXCEPT SELECT key FROM (%s) fixes WHERE %s
                                 GROUP BY key HAVING pg_catalog.count(*) OPERATOR(pg_catalog.>=) $2)',
            older_fixes, job.has_position) INTO lacking USING lacking, job.margin_fixes;
        PERFORM pg_catalog.set_config('search_path', 'pg_catalog, pg_temp', true);
    END LOOP;
END
$$;
COMMENT ON FUNCTION congestion_choose_fixes IS 'Internal: decides which rows a run may need';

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

-- Targets gain their new columns here, so that a job that does not own its target carries on.
DO $$
DECLARE
    target pg_catalog.regclass;
BEGIN
    FOR target IN
        SELECT conrelid FROM pg_catalog.pg_constraint c, pg_catalog.pg_class r
        WHERE conname OPERATOR(pg_catalog.=) 'made_by_congestion_refresh' AND r.oid OPERATOR(pg_catalog.=) conrelid
          AND relkind OPERATOR(pg_catalog.=) 'r' AND relpersistence OPERATOR(pg_catalog.<>) 't' AND conislocal
    LOOP
        BEGIN
            EXECUTE pg_catalog.format(
                'ALTER TABLE %s ADD severity pg_catalog.float8, ADD alarm pg_catalog.text,
                     ADD fault_began pg_catalog.timestamptz, ADD fault_ended pg_catalog.timestamptz, ADD fault_place geometry',
                target);
        EXCEPTION WHEN duplicate_column OR feature_not_supported THEN
            RAISE WARNING '% cannot gain the columns of the alarms: %', target, SQLERRM;
        END;
    END LOOP;
END
$$;
