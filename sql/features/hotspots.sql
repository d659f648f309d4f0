-- Hotspots, of one value or of an array.

CREATE FUNCTION ST_CongestionHotspots(geom geometry, max_count int DEFAULT 10,
                                      min_congestion float8 DEFAULT 0, options text DEFAULT '')
    RETURNS TABLE (rank int, congestion float8, center geometry, radius float8, geom geometry,
                   length float8, m_min float8, m_max float8)
    AS 'MODULE_PATHNAME', 'congestion_hotspots'
    LANGUAGE C IMMUTABLE PARALLEL SAFE COST 50000 ROWS 10;
COMMENT ON FUNCTION ST_CongestionHotspots(geometry, int, float8, text) IS
    'The most congested separate places, worst first';

CREATE FUNCTION ST_CongestionHotspots(geom geography, max_count int DEFAULT 10,
                                      min_congestion float8 DEFAULT 0, options text DEFAULT '')
    RETURNS TABLE (rank int, congestion float8, center geometry, radius float8, geom geometry,
                   length float8, m_min float8, m_max float8)
    AS 'MODULE_PATHNAME', 'congestion_hotspots'
    LANGUAGE C IMMUTABLE PARALLEL SAFE COST 50000 ROWS 10;
COMMENT ON FUNCTION ST_CongestionHotspots(geography, int, float8, text) IS
    'The most congested separate places, worst first, on the sphere';

CREATE FUNCTION ST_CongestionHotspots(geom text, max_count int DEFAULT 10,
                                      min_congestion float8 DEFAULT 0, options text DEFAULT '')
    RETURNS TABLE (rank int, congestion float8, center geometry, radius float8, geom geometry,
                   length float8, m_min float8, m_max float8)
    AS 'MODULE_PATHNAME', 'congestion_hotspots'
    LANGUAGE C IMMUTABLE PARALLEL SAFE COST 50000 ROWS 10;
COMMENT ON FUNCTION ST_CongestionHotspots(text, int, float8, text) IS
    'The most congested separate places, worst first, from text';

CREATE FUNCTION ST_CongestionHotspots(geom geometry[], max_count int DEFAULT 10,
                                      min_congestion float8 DEFAULT 0, options text DEFAULT '')
    RETURNS TABLE (rank int, congestion float8, center geometry, radius float8, geom geometry,
                   length float8, m_min float8, m_max float8)
    AS 'MODULE_PATHNAME', 'congestion_hotspots'
    LANGUAGE C IMMUTABLE PARALLEL SAFE COST 1000000 ROWS 10;
COMMENT ON FUNCTION ST_CongestionHotspots(geometry[], int, float8, text) IS
    'The most congested separate places of many values together';

CREATE FUNCTION ST_CongestionHotspots(geom geography[], max_count int DEFAULT 10,
                                      min_congestion float8 DEFAULT 0, options text DEFAULT '')
    RETURNS TABLE (rank int, congestion float8, center geometry, radius float8, geom geometry,
                   length float8, m_min float8, m_max float8)
    AS 'MODULE_PATHNAME', 'congestion_hotspots'
    LANGUAGE C IMMUTABLE PARALLEL SAFE COST 1000000 ROWS 10;
COMMENT ON FUNCTION ST_CongestionHotspots(geography[], int, float8, text) IS
    'The most congested separate places of many values together, on the sphere';
