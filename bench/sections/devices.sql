-- What each of the search's devices earns: the time without it over the time with it, natively.
-- A small effort keeps a search without a device from running for minutes, and so caps its ratio.
CREATE TEMP TABLE shapes (on_globe, options) AS VALUES (false, ''), (false, 'shape=disk');
CREATE TEMP TABLE tracks AS TABLE sample;
CREATE TEMP VIEW work AS
SELECT format('roads/%s/', id) AS key, on_globe, options || ' effort=0.1' AS options, geom FROM passes WHERE id <= 100
UNION ALL
SELECT format('sets/%s %s/', name, options), on_globe, options || ' effort=0.1', geom
FROM sets, lines_of(name), shapes WHERE family <> 'made'
UNION ALL
SELECT format('tracks/%s %s/%s', name, options, key), on_globe, options, geom FROM tracks, shapes
UNION ALL
SELECT format('fine/%s %s %s/', name, options, key), on_globe, options || ' tolerance=1e-4 effort=0.1', geom
FROM tracks, shapes;

CREATE TEMP TABLE runs (key text, rank int, device text, seconds float8, without float8);
SET statement_timeout = 0;
\copy (SELECT * FROM work ORDER BY key) TO PROGRAM 'study devices > devices.tsv'
\copy runs FROM devices.tsv
\copy (SELECT format('hotspots/%s %s/%s', name, options, key), on_globe, options, geom FROM tracks, shapes) TO PROGRAM 'study hotspot-devices > devices.tsv'
\copy runs FROM devices.tsv

CREATE TEMP VIEW gains AS
SELECT rank, device, kind, format('%s / %s', figure(geometric_mean(array_agg(ratio))), figure(max(ratio))) AS gain
FROM (SELECT rank, device, split_part(key, '/', 1) AS kind, sum(without) / sum(seconds) AS ratio
      FROM runs GROUP BY 1, 2, 3, split_part(key, '/', 2)) inputs
GROUP BY 1, 2, 3;

SELECT '`' || device || '`' AS "Without", max(gain) FILTER (WHERE kind = 'roads') AS "Shared roads",
       max(gain) FILTER (WHERE kind = 'sets') AS "Whole sets", max(gain) FILTER (WHERE kind = 'tracks') AS "By track",
       max(gain) FILTER (WHERE kind = 'fine') AS "Each track with `tolerance=1e-4`",
       max(gain) FILTER (WHERE kind = 'hotspots') AS "Ten hotspots a track"
FROM gains GROUP BY rank, device ORDER BY rank \g devices.table
