\echo Use "ALTER EXTENSION congestion UPDATE" to load this file. \quit

-- A new database gets 0.1.0 and then this script, so the two ways cannot differ.

-- Values may have moved within their tolerance, and an index that stores them would then miss rows.
-- It may call our functions through others, whose bodies are either recorded in pg_depend or text.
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
                  AND wrapper.prosrc ~* ('(?<!\w)' || regexp_replace(called.proname, '\W', '\\\&', 'g')
                                         || '"?\s*\(')) next)
        SELECT i.indexrelid::regclass::text FROM callers c JOIN pg_index i ON i.indexrelid = c.objid
        WHERE c.classid = 'pg_class'::regclass ORDER BY 1
    LOOP
        RAISE WARNING 'index % needs REINDEX', stale
            USING DETAIL = 'It stores results of the extension congestion, which may have moved '
                           'within their tolerance. Until it is rebuilt, it can miss rows.',
                  HINT = format('Run: REINDEX INDEX %s;', stale);
    END LOOP;
    PERFORM set_config('search_path', script_path, true);
END
$$;
