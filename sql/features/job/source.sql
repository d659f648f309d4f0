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
