-- Tiles.

CREATE FUNCTION ST_CongestionTiles(geom geometry, tile_size float8, max_radius float8)
    RETURNS TABLE (i int, j int, cell geometry, geom geometry)
    AS 'MODULE_PATHNAME', 'congestion_tiles'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 2000 ROWS 5;
COMMENT ON FUNCTION ST_CongestionTiles(geometry, float8, float8) IS
    'The parts of a value that come near each tile';

CREATE FUNCTION ST_CongestionTiles(geom geography, tile_size float8, max_radius float8)
    RETURNS TABLE (i int, j int, cell geometry, geom geography)
    AS 'MODULE_PATHNAME', 'congestion_tiles'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 2000 ROWS 5;
COMMENT ON FUNCTION ST_CongestionTiles(geography, float8, float8) IS
    'The parts of a value that come near each tile, on the sphere';

CREATE FUNCTION ST_CongestionTiles(geom text, tile_size float8, max_radius float8)
    RETURNS TABLE (i int, j int, cell geometry, geom geometry)
    AS 'MODULE_PATHNAME', 'congestion_tiles'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 2000 ROWS 5;
COMMENT ON FUNCTION ST_CongestionTiles(text, float8, float8) IS
    'The parts of a value that come near each tile, from text';
