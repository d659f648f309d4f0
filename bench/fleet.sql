-- fleet(vans, days): each van reports every minute. It drives for two hours in five, round a place of its own.
CREATE OR REPLACE FUNCTION fleet(vans int, days int) RETURNS TABLE (van int, at timestamptz, geog geography)
BEGIN ATOMIC
    SELECT van, timestamptz '2025-01-01Z' + i * interval '1 min',
           ST_Point(10 + van / 100.0::float8 + 0.3 * sin(gone / 60) + 0.02 * sin(gone / 7 + van) + 1e-4 * sin(i * 1e3::float8 + van),
                    50 + 0.2 * cos(gone / 83) + 0.01 * cos(gone / 5) + 1e-4 * cos(i * 7e2::float8))::geography
    FROM generate_series(0, 1440 * days - 1) i, generate_series(1, vans) van,
         LATERAL (SELECT ((i + 31 * van) / 300 * 120 + least((i + 31 * van) % 300, 120))::float8) so_far (gone);
END;
