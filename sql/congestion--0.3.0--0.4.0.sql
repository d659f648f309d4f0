\echo Use "ALTER EXTENSION congestion UPDATE" to load this file. \quit

-- After this, a database has just what a fresh install of 0.4.0 makes.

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
