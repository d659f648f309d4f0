-- Tangles. Costs are those of a track of a few hundred vertices.

CREATE FUNCTION ST_Tangles(geom geometry, options text DEFAULT '')
    RETURNS TABLE (part int, first_vertex int, last_vertex int, kind text, m_min float8, m_max float8,
                   center geometry, radius float8, length float8, false_length float8, geom geometry)
    AS 'MODULE_PATHNAME', 'congestion_tangles'
    LANGUAGE C IMMUTABLE PARALLEL SAFE COST 2500 ROWS 5;
COMMENT ON FUNCTION ST_Tangles(geometry, text) IS
    'The stops, jumps, replays, loops and gaps of a track';

CREATE FUNCTION ST_Untangle(geom geometry, options text DEFAULT '')
    RETURNS geometry AS 'MODULE_PATHNAME', 'congestion_untangle'
    LANGUAGE C IMMUTABLE PARALLEL SAFE COST 2000;
COMMENT ON FUNCTION ST_Untangle(geometry, text) IS
    'A track without its jumps and replays, and with its stops still';

CREATE FUNCTION ST_Tangles(geom geography, options text DEFAULT '')
    RETURNS TABLE (part int, first_vertex int, last_vertex int, kind text, m_min float8, m_max float8,
                   center geometry, radius float8, length float8, false_length float8, geom geometry)
    AS 'MODULE_PATHNAME', 'congestion_tangles'
    LANGUAGE C IMMUTABLE PARALLEL SAFE COST 2500 ROWS 5;
COMMENT ON FUNCTION ST_Tangles(geography, text) IS
    'The stops, jumps, replays, loops and gaps of a track, on the sphere';

CREATE FUNCTION ST_Untangle(geom geography, options text DEFAULT '')
    RETURNS geography AS 'MODULE_PATHNAME', 'congestion_untangle'
    LANGUAGE C IMMUTABLE PARALLEL SAFE COST 2000;
COMMENT ON FUNCTION ST_Untangle(geography, text) IS
    'A track without its jumps and replays, and with its stops still, on the sphere';

CREATE FUNCTION ST_Tangles(geom text, options text DEFAULT '')
    RETURNS TABLE (part int, first_vertex int, last_vertex int, kind text, m_min float8, m_max float8,
                   center geometry, radius float8, length float8, false_length float8, geom geometry)
    AS 'MODULE_PATHNAME', 'congestion_tangles'
    LANGUAGE C IMMUTABLE PARALLEL SAFE COST 2500 ROWS 5;
COMMENT ON FUNCTION ST_Tangles(text, text) IS
    'The stops, jumps, replays, loops and gaps of a track, from text';

CREATE FUNCTION ST_Untangle(geom text, options text DEFAULT '')
    RETURNS geometry AS 'MODULE_PATHNAME', 'congestion_untangle'
    LANGUAGE C IMMUTABLE PARALLEL SAFE COST 2000;
COMMENT ON FUNCTION ST_Untangle(text, text) IS
    'A track without its jumps and replays, and with its stops still, from text';
