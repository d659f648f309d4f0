-- The pieces of a picture. A panel is 200 pixels square, with its origin in the middle.

-- Geography is drawn in an equidistant projection about its worst place.
CREATE FUNCTION pg_temp.flatten(g geometry, center geometry) RETURNS geometry RETURN ST_SetSRID(g, 0);
CREATE FUNCTION pg_temp.flatten(g geography, center geometry) RETURNS geometry
  RETURN ST_Transform(ST_Segmentize(g, 100000)::geometry, '+proj=longlat +R=6371009',
                      format('+proj=aeqd +R=6371009 +lon_0=%s +lat_0=%s', ST_X(center), ST_Y(center)));

CREATE FUNCTION pg_temp.side(frame box3d) RETURNS float8
  RETURN greatest(ST_XMax(frame) - ST_XMin(frame), ST_YMax(frame) - ST_YMin(frame));

-- `g` in a panel that shows `frame` with a margin.
CREATE FUNCTION pg_temp.scaled(g geometry, frame box3d) RETURNS geometry
  RETURN ST_SnapToGrid(ST_TransScale(g, -(ST_XMin(frame) + ST_XMax(frame)) / 2, -(ST_YMin(frame) + ST_YMax(frame)) / 2,
                                     170 / pg_temp.side(frame), 170 / pg_temp.side(frame)), 0.2);

-- Its segments in that panel, and how often each is drawn.
CREATE FUNCTION pg_temp.pixels(g geometry, frame box3d) RETURNS TABLE (segment geometry, copies bigint)
BEGIN ATOMIC
  SELECT clipped, copies
  FROM (SELECT s.geom, count(*) AS copies
        FROM ST_Dump(pg_temp.scaled(g, frame)) part, ST_DumpSegments(part.geom) s
        WHERE ST_NPoints(part.geom) > 1 AND s.geom && ST_MakeEnvelope(-100, -100, 100, 100) GROUP BY 1) distinct_segments,
       LATERAL (SELECT CASE WHEN geom @ ST_MakeEnvelope(-100, -100, 100, 100) THEN geom
                            ELSE ST_Intersection(geom, ST_MakeEnvelope(-100, -100, 100, 100)) END) c (clipped)
  WHERE ST_Dimension(clipped) = 1 AND NOT ST_IsEmpty(clipped);
END;

CREATE FUNCTION pg_temp.path(g geometry, frame box3d, class text) RETURNS text
  RETURN (SELECT format('<path class="%s" d="%s"/>', class, string_agg(ST_AsSVG(segment, 0, 1), ' '))
          FROM pg_temp.pixels(g, frame));

CREATE FUNCTION pg_temp.dots(points geometry, frame box3d) RETURNS text
  RETURN (SELECT string_agg(format('<circle %s r="3"/>', ST_AsSVG(geom, 0, 1)), '')
          FROM ST_DumpPoints(pg_temp.scaled(points, frame)) WHERE geom && ST_MakeEnvelope(-97, -97, 97, 97));

CREATE FUNCTION pg_temp.label(words text, x float8, y float8, class text) RETURNS text
  RETURN xmlelement(NAME text, xmlattributes(round(x) AS x, round(y) AS y, class AS class),
                    regexp_replace(words, '[[:cntrl:]\ufffe\uffff]', ' ', 'g'))::text;

-- Marks the line with the most passes that look like one. Three gates, 5 pixels apart, are put
-- across some segments. Passes must cross all three, and gates twice as wide must add few more.
CREATE FUNCTION pg_temp.passes(g geometry, frame box3d) RETURNS text
BEGIN ATOMIC
  WITH drawn AS MATERIALIZED (SELECT * FROM pg_temp.pixels(g, frame)),
  probes AS (
    SELECT ST_X(middle) AS x, ST_Y(middle) AS y, ST_Azimuth(ST_StartPoint(segment), ST_EndPoint(segment)) AS azimuth
    FROM drawn, ST_Centroid(segment) middle WHERE ST_X(middle) BETWEEN -90 AND 75 AND abs(ST_Y(middle)) < 75
    ORDER BY copies DESC, md5(ST_AsBinary(segment))
    LIMIT (SELECT least(100, 30000 / (count(*) + 1)) FROM drawn)),
  near AS MATERIALIZED (
    SELECT x, y, azimuth, array_agg(segment) AS segments, array_agg(copies) AS counts
    FROM probes, ST_Expand(ST_Point(x, y), 17) around, drawn WHERE segment && around GROUP BY 1, 2, 3),
  counts AS MATERIALIZED (
    SELECT x, y, width, min(crossings) AS passes, max(crossings) AS most
    FROM near, unnest('{2,4,8,16}'::int[]) width, unnest('{-4.97,0.03,5.03}'::float8[]) along,
         ST_Translate(ST_Rotate(ST_MakeLine(ST_Point(-width, along), ST_Point(width, along)), -azimuth), x, y) gate,
         LATERAL (SELECT coalesce(sum(copies), 0) AS crossings FROM unnest(segments, counts) s (segment, copies)
                  WHERE segment && gate AND ST_Intersects(segment, gate)) crossing
    GROUP BY x, y, azimuth, width)
  SELECT pg_temp.label('×' || narrow.passes, x + narrow.width, -y - 4, 'passes')
  FROM counts narrow JOIN counts wide USING (x, y)
  WHERE wide.width = 2 * narrow.width AND narrow.passes > 1 AND wide.most <= 1.1 * narrow.passes
    AND narrow.width <= greatest(2, narrow.passes)
  ORDER BY narrow.passes DESC, narrow.width, x, y LIMIT 1;
END;

CREATE FUNCTION pg_temp.distance(size float8, unit text) RETURNS text
  RETURN CASE WHEN unit = ' m' AND size >= 1000 THEN pg_temp.short(size / 1000) || ' km'
              ELSE pg_temp.short(size) || unit END;

-- The longest bar of 1, 2 or 5 times a power of ten that takes at most a third of the frame.
CREATE FUNCTION pg_temp.scale_bar(frame box3d, unit text) RETURNS text
  RETURN (SELECT format('<path class="scale" d="M -94 90 v 4 h %s v -4"/>%s', round(170 * bar / side),
                        pg_temp.label(pg_temp.distance(bar, unit), -90, 89, 'note'))
          FROM pg_temp.side(frame) side, unnest('{1,2,5}'::int[]) digit,
               LATERAL (SELECT digit * 10 ^ floor(log(side / 3))) b (bar)
          WHERE bar <= side / 2.999 ORDER BY bar DESC LIMIT 1);

CREATE FUNCTION pg_temp.panel(place int, heading text, class text, track geometry, marks text,
                              frame box3d, unit text) RETURNS text
  RETURN format('<g transform="translate(%s 168)"><rect x="-100" y="-100" width="200" height="200"/>%s</g>',
                100 + 206 * place + place / 2 * 22,
                concat(pg_temp.path(track, frame, class), marks,
                       pg_temp.label(heading, -95, -87, 'note'), pg_temp.passes(track, frame),
                       pg_temp.scale_bar(frame, unit)));

CREATE FUNCTION pg_temp.period(m_min float8, m_max float8) RETURNS text
  RETURN (SELECT coalesce(to_char(began, 'YYYY-MM-DD HH24:MI:SS') || CASE
                    WHEN began = ended THEN ''
                    WHEN began::date = ended::date THEN to_char(ended, ' "to" HH24:MI:SS')
                    ELSE to_char(ended, ' "to" YYYY-MM-DD HH24:MI:SS') END || ' UTC',
                  'M ' || pg_temp.short(m_min) || CASE WHEN m_min = m_max THEN '' ELSE ' to ' || pg_temp.short(m_max) END)
          FROM pg_temp.time_of(m_min) began, pg_temp.time_of(m_max) ended);
