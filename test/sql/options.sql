-- The options of ST_Congestion, each on lines whose value is known.

-- A diagonal scores 2√2 in a square, and 2 in a disk.
SELECT options, round(ST_Packedness('LINESTRING(0 0,9 9)', options)::numeric, 1) AS diagonal
FROM unnest(ARRAY['', 'shape=disk', 'SHAPE = Disk; tolerance=0.001']) options;

-- A ring of the region's own shape scores 2π.
SELECT round(ST_Packedness(ST_Buffer(ST_Point(0, 0), 1, 100), 'shape=disk tolerance=1e-4')::numeric, 2) AS circle;

-- The bracket is as narrow as the tolerance asks.
SELECT tolerance, upper_bound <= congestion * (1 + tolerance) AS narrow, 8 BETWEEN congestion - 1e-9 AND upper_bound + 1e-9 AS holds
FROM unnest('{1, 0.01, 0.0001}'::numeric[]) tolerance,
     ST_PackednessDetail('LINESTRING(0 0,1 0,1 1,0 1,0 0)', 'tolerance=' || tolerance);

-- Five passes over one metre score 10. A square of radius 1 has only their 5 m.
SELECT options, round(ST_Packedness('LINESTRING(0 0,1 0,0 0,1 0,0 0,1 0)', options)) AS knot
FROM unnest(ARRAY['', 'min_radius=1', 'min_radius=5 max_radius=5']) options;

-- Two lines that are 10 apart share no square of a radius under 5.
SELECT options, round(ST_Packedness('MULTILINESTRING((0 0,99 0),(0 10,99 10))', options)) AS two_lines
FROM unnest(ARRAY['', 'max_radius=4']) options;

-- A lift that goes up and down has length only in three dimensions.
SELECT options, round(ST_Packedness('LINESTRING Z(0 0 0,0 0 1,0 0 0)', options)) AS lift
FROM unnest(ARRAY['', 'dims=3', 'dims=3 shape=disk']) options;

-- A vertex that is not finite goes with both of its segments.
SELECT round(congestion) AS congestion, segments
FROM ST_PackednessDetail('LINESTRING(0 0,1 0,NaN 5,1 0,0 0)', 'nonfinite=skip');

-- Without enough effort the bracket is wider, but still true.
SELECT converged, congestion <= ST_Length(ring) * 1.000001 AND upper_bound >= ST_Length(ring) AS holds
FROM ST_Boundary(ST_Buffer(ST_Point(0, 0), 1, 500)) ring,
     ST_PackednessDetail(ring, 'shape=disk tolerance=1e-6 effort=1e-9');
