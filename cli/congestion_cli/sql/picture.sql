-- Draws the six tracks with the worst faults into `picture`: as recorded and as repaired, whole and
-- close up.

CREATE FUNCTION pg_temp.unit() RETURNS text RETURN (SELECT CASE WHEN on_globe THEN ' m' ELSE '' END FROM run);

-- A fault is as bad as the distance by which it misplaces the vehicle, however long it goes on.
-- Loops are real travel, and come after faults. A stop within twice the usual noise comes last.
CREATE TEMP TABLE faults AS
SELECT DISTINCT ON (key) * FROM (
  SELECT *, CASE WHEN kind = 'loop' THEN 2 WHEN kind = 'stop' AND size < 20 THEN 3 ELSE 1 END AS class
  FROM tangles, LATERAL (SELECT CASE kind WHEN 'gap' THEN length WHEN 'loop' THEN radius
                                          WHEN 'jump' THEN greatest(false_length - length, least(false_length, 2 * radius)) / 2
                                          ELSE least(radius, false_length / 2) END) s (size)
  WHERE center IS NOT NULL AND size > 0) t
ORDER BY key, class, size DESC, part, first_vertex;

-- Each has a `focus`: its fault with the fixes on either side, or else its hotspot.
CREATE TEMP TABLE chosen AS
SELECT place, r.key, r.id, r.congestion, r.radius, r.length, r.untangled_length, r.geom, r.untangled, f.kind, f.size,
       coalesce(f.m_min, h.m_min) AS m_min, coalesce(f.m_max, h.m_max) AS m_max,
       ST_Force2D(coalesce(f.center, h.center)) AS center, coalesce(fault.geom, h.geom) AS focus
FROM (SELECT key, row_number() OVER (ORDER BY class, size DESC, rank) AS place
      FROM ranking LEFT JOIN faults USING (key) WHERE size > 0 OR ranking.center IS NOT NULL ORDER BY place LIMIT 6) worst
JOIN results r USING (key) LEFT JOIN faults f USING (key)
LEFT JOIN LATERAL (
  SELECT ST_MakeLine(ARRAY[CASE WHEN kind = 'jump' THEN ST_PointN(line, nullif(first_vertex - 1, 0)) END, f.geom,
                           CASE WHEN kind = 'jump' THEN ST_PointN(line, last_vertex + 1) END]) AS geom
  FROM ST_GeometryN(ST_Multi(r.geom::geometry), part) line WHERE kind IS NOT NULL) fault ON true
LEFT JOIN ST_CongestionHotspots(CASE WHEN kind IS NULL THEN r.geom END, 1, 0,
                                (SELECT regexp_replace(options, 'method *= *\w+', '', 'i') FROM run)) h ON true;

CREATE TEMP TABLE cards AS
SELECT place, id, congestion, radius, length, untangled_length, kind, size, m_min, m_max, recorded, repaired, stops,
       ST_Centroid(focus_box) AS middle, reach,
       CASE WHEN kind IS NULL THEN flat_focus ELSE ST_ExteriorRing(ST_Buffer(ST_Centroid(focus_box), reach, 16)) END AS outline,
       CASE WHEN kind IS NOT NULL THEN flat_focus END AS fault
FROM chosen c,
     pg_temp.flatten(pg_temp.lines(geom::geometry)::pg_temp.shape, center) recorded,
     pg_temp.flatten(pg_temp.lines(untangled::geometry)::pg_temp.shape, center) repaired,
     pg_temp.flatten(pg_temp.lines(focus)::pg_temp.shape, center) flat_focus, ST_Envelope(flat_focus) focus_box,
     ST_MaxDistance(ST_Centroid(focus_box), flat_focus) reach,
     LATERAL (SELECT pg_temp.flatten(ST_Collect(t.center)::pg_temp.shape, c.center) AS stops FROM tangles t
              WHERE t.key = c.key AND t.kind = 'stop') s;

-- A far jump would leave the repaired track a dot, so that gets a frame of its own. A close-up
-- that cannot hold its focus looks at the nearest part of the track.
CREATE TEMP VIEW frames AS
SELECT place, whole, after,
       CASE WHEN 2.5 * reach < pg_temp.side(whole) THEN ST_Expand(middle, greatest(reach, pg_temp.side(whole) / 1e9))
            ELSE ST_Expand(ST_ClosestPoint(coalesce(repaired, recorded), middle), pg_temp.side(after) / 5) END::box3d AS close_up
FROM cards, Box3D(recorded) whole,
     LATERAL (SELECT CASE WHEN kind = 'jump' AND pg_temp.side(repaired) BETWEEN 1e-9 * pg_temp.side(whole) AND pg_temp.side(whole) / 5
                          THEN Box3D(repaired) ELSE whole END) a (after)
WHERE pg_temp.side(whole) > 0;

CREATE TEMP VIEW picture AS
SELECT format($$<svg xmlns="http://www.w3.org/2000/svg" width="880" height="%1$s" viewBox="0 0 880 %1$s">
<title>The worst tracks as recorded and as repaired, each whole and close up</title>
<style>
text { font: 13px sans-serif; fill: #57606a } .title { font-weight: bold; font-size: 15px; fill: #1f2328 }
.note { font-size: 11px } .passes { font-weight: bold; fill: #1f2328 }
g rect { fill: #f6f8fa; stroke: #d0d7de } path { fill: none; stroke-linecap: round } .scale { stroke: #57606a }
.track { stroke: #0b5cad; stroke-width: 0.8 } .repaired { stroke: #1a7f37; stroke-width: 1.2 }
.hotspot { stroke: #e8590c; stroke-width: 1.5 } .fault { stroke: #e8590c } circle { fill: #1a7f37 }
</style>
<rect width="100%%" height="100%%" fill="white"/>
%2$s
</svg>$$, 12 + 278 * max(place), string_agg(format('<g transform="translate(20 %s)">%s</g>', 278 * (place - 1), concat(
  pg_temp.label(format('%s. %s', place, left(id, 60)), 0, 24, 'title'),
  pg_temp.label(concat_ws(', ', CASE WHEN kind IS NULL THEN 'No tangle. The worst place'
                                     ELSE format('Worst tangle: a %s of %s', kind, pg_temp.distance(size, pg_temp.unit())) END,
                          pg_temp.period(m_min, m_max)), 0, 42, 'caption'),
  pg_temp.label(concat_ws('. ', 'Length ' || pg_temp.distance(length, pg_temp.unit())
                                || coalesce(', repaired ' || pg_temp.distance(untangled_length, pg_temp.unit()), ''),
                          'Congestion ' || round(congestion::numeric, 1) || ' within a radius of ' || pg_temp.distance(radius, pg_temp.unit())),
                0, 59, 'caption'),
  (SELECT string_agg(concat(
     pg_temp.panel(slot, 'before' || words, 'track', recorded,
                   pg_temp.path(outline, before, 'hotspot') || pg_temp.path(fault, before, 'fault'), before, pg_temp.unit()),
     CASE WHEN untangled_length IS NOT NULL THEN
       pg_temp.panel(slot + 1, 'after' || words, 'repaired', repaired, pg_temp.dots(stops, later), later, pg_temp.unit()) END), '')
   FROM (VALUES (0, '', whole, after), (2, ', close up', close_up, close_up)) views (slot, words, before, later)))),
  E'\n' ORDER BY place))
FROM cards JOIN frames USING (place) HAVING count(*) > 0;
