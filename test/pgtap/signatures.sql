-- The names, types and properties that a release keeps for good.
\ir helpers.psql

CREATE VIEW members AS
SELECT p.oid, p.proname, p.prokind, p.provolatile, p.proparallel, p.prosecdef, p.proargtypes
FROM pg_proc p
JOIN pg_depend d ON (d.classid, d.objid, d.deptype) = ('pg_proc'::regclass, p.oid, 'e')
JOIN pg_extension e ON e.oid = d.refobjid AND e.extname = 'congestion';
CREATE VIEW public_members AS SELECT * FROM members WHERE obj_description(oid, 'pg_proc') NOT LIKE 'Internal:%';

SELECT bag_eq(
    $$SELECT format('%s(%s) %s', proname, pg_get_function_arguments(oid), pg_get_function_result(oid))
      FROM public_members$$,
    $$SELECT format(signature, type)
      FROM unnest('{geometry,geography,text}'::text[]) type, LATERAL (VALUES
        ('st_congestion(geom %s) double precision'),
        ('st_congestion(geom %s, options text) double precision'),
        ('st_congestiondetail(geom %s) congestion_detail'),
        ('st_congestiondetail(geom %s, options text) congestion_detail'),
        ('st_congestion(geom %s, passes bigint) double precision'),
        ('st_congestion(geom %s, passes bigint, options text) double precision'),
        ('st_congestiondetail(geom %s, passes bigint) congestion_detail'),
        ('st_congestiondetail(geom %s, passes bigint, options text) congestion_detail'),
        ('st_lengthwithin(geom %s, center geometry, radius double precision, options text DEFAULT ''''::text) double precision'),
        ('st_packedness(geom %s, options text DEFAULT ''''::text) double precision'),
        ('st_packednessdetail(geom %s, options text DEFAULT ''''::text) congestion_detail'),
        ('st_ispacked(geom %s, c double precision, options text DEFAULT ''''::text) boolean'),
        ('st_congestionhotspots(geom %s, max_count integer DEFAULT 10, '
         'min_congestion double precision DEFAULT 0, options text DEFAULT ''''::text) '
         'TABLE(rank integer, congestion double precision, center geometry, '
         'radius double precision, geom geometry, length double precision, '
         'm_min double precision, m_max double precision)'),
        ('st_tangles(geom %s, options text DEFAULT ''''::text) '
         'TABLE(part integer, first_vertex integer, last_vertex integer, kind text, '
         'm_min double precision, m_max double precision, center geometry, radius double precision, '
         'length double precision, false_length double precision, geom geometry)'),
        ('st_congestiontiles(geom %s, tile_size double precision, max_radius double precision) '
         'TABLE(i integer, j integer, cell geometry, geom ' || replace(type, 'text', 'geometry') || ')'),
        ('st_continuousfrechet(a %s, b %1$s, options text DEFAULT ''''::text) double precision'),
        ('st_frechetwithin(a %s, b %1$s, distance double precision, options text DEFAULT ''''::text) boolean'),
        ('st_untangle(geom %s, options text DEFAULT ''''::text) ' || replace(type, 'text', 'geometry'))) s(signature)
      UNION ALL
      SELECT format('st_congestionhotspots(geom %s[], max_count integer DEFAULT 10, '
             'min_congestion double precision DEFAULT 0, options text DEFAULT ''''::text) '
             'TABLE(rank integer, congestion double precision, center geometry, '
             'radius double precision, geom geometry, length double precision, '
             'm_min double precision, m_max double precision)', type)
      FROM unnest('{geometry,geography}'::text[]) type
      UNION ALL
      SELECT format('st_untanglewin(point %s, at timestamp with time zone, options text DEFAULT ''''::text) %s', type, result)
      FROM (VALUES ('geometry', 'untangled_fix'), ('geography', 'untangled_geog_fix')) v (type, result)
      UNION ALL
      SELECT 'congestion_refresh(IN source regclass, IN track_column name, IN time_column name, IN geom_column name, '
             'IN target text, IN options text DEFAULT ''min_radius=25 max_radius=150''::text, '
             'IN tangle_options text DEFAULT ''''::text, '
             'IN since timestamp with time zone DEFAULT ''-infinity''::timestamp with time zone, '
             'IN time_zone text DEFAULT ''UTC''::text, IN commit_each_day boolean DEFAULT true) '
      UNION ALL
      SELECT 'congestion_audit(tbl regclass, id_column name, geom_column name, '
             'max_congestion double precision, options text DEFAULT ''''::text) '
             'TABLE(id text, congestion double precision, geom geometry, problem text)'$$,
    'the public functions');

SELECT is(string_agg(attname || ' ' || atttypid::regtype, ', ' ORDER BY attnum),
          'congestion double precision, upper_bound double precision, converged boolean, '
          'center geometry, radius double precision, geom geometry, length double precision, '
          'segments bigint', 'the fields of congestion_detail')
FROM pg_attribute WHERE attrelid = 'congestion_detail'::regclass;

SELECT is(string_agg(attname || ' ' || atttypid::regtype, ', ' ORDER BY attnum),
          format('kind text, trip integer, stop integer, geom %s, step %1$s, length double precision, '
                 'gap double precision, seconds double precision, speed double precision', type), 'the fields of ' || name)
FROM pg_attribute, (VALUES ('untangled_fix', 'geometry'), ('untangled_geog_fix', 'geography')) v (name, type)
WHERE attrelid = name::regclass GROUP BY name, type;

SELECT bag_eq($$SELECT DISTINCT proname::text FROM members WHERE prokind = 'a'$$,
              ARRAY['st_congestion', 'st_congestiondetail'], 'the aggregates');
SELECT bag_eq($$SELECT proname::text FROM members WHERE (provolatile, proparallel) <> ('i', 's')
                AND (oid IN (SELECT oid FROM public_members) OR proname ~ 'fn$')$$,
              ARRAY['congestion_audit', 'congestion_refresh'], 'all but the audit and the job are immutable and parallel safe');
SELECT is_empty('SELECT proname FROM members WHERE prosecdef', 'all run as the caller');
SELECT is_empty($$SELECT proname FROM members WHERE obj_description(oid, 'pg_proc') IS NULL$$,
                'all have a comment');

SELECT matches(error_of('SELECT ' || call), '^(42883|0A000): ', call || ' is refused')
FROM unnest(ARRAY[
    $$congestion_transfn('x', 'POINT(0 0)'::geometry)$$,
    $$congestion_transfn(NULL, 'POINT(0 0)'::geometry)$$,
    $$congestion_combinefn(NULL, NULL)$$,
    $$congestion_deserialfn('\x00', 'x')$$,
    $$congestion_serialfn('x')$$,
    $$congestion_finalfn(NULL)$$,
    $$congestion_detail_finalfn('x')$$]) call;

CREATE ROLE forger;
CREATE SCHEMA forgery AUTHORIZATION forger;
SET ROLE forger;
SELECT matches(error_of($$CREATE AGGREGATE forgery.sum(numeric) (
                          SFUNC = numeric_avg_accum, STYPE = internal, FINALFUNC = congestion_finalfn)$$),
               '^42P13: ', 'a user cannot feed another aggregate''s state to ours');
RESET ROLE;

SELECT * FROM finish();
