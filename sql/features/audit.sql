-- The audit is parallel unsafe, because the relation may be a view that is.

CREATE FUNCTION congestion_audit(tbl regclass, id_column name, geom_column name,
                                 max_congestion float8, options text DEFAULT '')
    RETURNS TABLE (id text, congestion float8, geom geometry, problem text)
    AS 'MODULE_PATHNAME' LANGUAGE C STABLE PARALLEL UNSAFE COST 1000000 ROWS 100;
COMMENT ON FUNCTION congestion_audit(regclass, name, name, float8, text) IS
    'The rows of a relation that are over a congestion limit or could not be judged';
