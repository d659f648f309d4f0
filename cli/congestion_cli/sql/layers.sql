-- The layers of the GeoPackage, each with its geometry first.

\o srid
\qecho :srid
\o
COPY (SELECT encode(ST_AsBinary(pg_temp.lines(geom::geometry)), 'hex'),
             id, fixes, length, untangled_length, congestion, rank, stops, jumps, replays, loops, gaps, problem
      FROM results ORDER BY rank) TO STDOUT (FORMAT csv) \g layer_tracks
COPY (SELECT encode(ST_AsBinary(pg_temp.lines(untangled::geometry)), 'hex'), id, untangled_length
      FROM results WHERE untangled IS NOT NULL ORDER BY rank) TO STDOUT (FORMAT csv) \g layer_untangled
COPY (SELECT encode(ST_AsBinary(ST_Force2D(center)), 'hex'), id, kind, pg_temp.time_of(m_min), pg_temp.time_of(m_max),
             m_min, m_max, part, first_vertex, last_vertex, radius, length, false_length
      FROM tangles JOIN tracks USING (key) ORDER BY key, part, first_vertex) TO STDOUT (FORMAT csv) \g layer_tangles
