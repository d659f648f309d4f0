#!/usr/bin/env bash
# Lengths that are meant as metres, on geometry in degrees, warn once a query.
source "$(dirname "$0")/../tap.sh"
use_database

sql "CREATE TABLE trips AS
     SELECT id, ST_MakeLine(ST_Point(10 + i % 2 * 0.1, 50 + i * 5e-4, 4326) ORDER BY i) AS geom
     FROM generate_series(1, 3) id, generate_series(0, 60) i GROUP BY id"
warnings() { sql "$1" 2>&1 | grep -c 'WARNING: .* is in degrees' || true; }

while IFS='|' read -r wanted query; do
  is "$wanted from $query" "$(sql "SELECT $query" >/dev/null 2>&1 && warnings "SELECT $query")" "$wanted"
done <<'END'
1|ST_Packedness(geom, 'max_radius=25') FROM trips
1|ST_PackednessDetail(ST_SetSRID(geom, 4269), 'min_radius=10') FROM trips
1|ST_IsPacked(geom, 5, 'min_radius=3') FROM trips
1|ST_Congestion(geom, 'max_radius=25') FROM trips GROUP BY id
1|ST_CongestionHotspots(geom, 1, 0, 'spacing=500') FROM trips
1|congestion_audit('trips', 'id', 'geom', 5, 'max_radius=25')
1|ST_Packedness(ST_Force3D(geom), 'dims=3') FROM trips
1|ST_ContinuousFrechet(ST_Force3D(geom), ST_Force3D(geom), 'dims=3') FROM trips
0|ST_Packedness(ST_SetSRID(ST_Force3D(geom), 3857), 'dims=3') FROM trips
0|ST_Packedness(geom) FROM trips
0|ST_Packedness(geom, 'max_radius=0.001') FROM trips
0|ST_Packedness('SRID=4326;LINESTRING(0 0,30 0)', 'max_radius=3')
0|ST_Packedness(geom::geography, 'max_radius=25') FROM trips
0|ST_Packedness(ST_SetSRID(geom, 3857), 'max_radius=25') FROM trips
0|ST_Packedness(ST_SetSRID(geom, 0), 'max_radius=25') FROM trips
END

# The look-up of an SRID serves only such checks, so it must never stand in the way.
while IFS='|' read -r how restriction; do
  answers=$(sql "BEGIN; CREATE ROLE reader_$$; $restriction; SET ROLE reader_$$;
    SELECT ST_Packedness(ST_SetSRID('LINESTRING(0 0,100 0)'::geometry, 32631), 'min_radius=25');
    SELECT count(*) FROM ST_Tangles(ST_SetSRID('LINESTRING(10 50,11 50)'::geometry, 4269));
    ROLLBACK" 2>&1 || true)
  like "$how gives an answer, and a warning of degrees" "$answers" '^2.WARNING: .* unknown SRID 4269 .*.0$'
done <<'END'
no privilege on spatial_ref_sys|REVOKE SELECT ON spatial_ref_sys FROM PUBLIC
row security there|ALTER TABLE spatial_ref_sys ENABLE ROW LEVEL SECURITY
row security that is off|ALTER TABLE spatial_ref_sys ENABLE ROW LEVEL SECURITY; SET row_security = off
END
finish
