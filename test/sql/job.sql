-- congestion_refresh on a table as a tracking server keeps it. Two vans go north for 60 minutes on
-- each of three days. A minute is 0.005 degrees, so a drive is 59 * 556 m.
SET datestyle = ISO;
SET timezone = UTC;
CREATE TEMP TABLE fixes AS
SELECT 'north' AS fleet, van, timestamp '2025-03-01 08:00' + make_interval(days => day, mins => minute) AS at,
       4.0 + van AS lon, 50 + 0.005 * (59 * day + minute) AS lat
FROM generate_series(1, 2) van, generate_series(0, 2) day, generate_series(0, 59) minute;
\set refresh 'CALL congestion_refresh(''fixes'', ''fleet,van'', ''at'', ''lon,lat'', ''pg_temp.daily'''

:refresh);
SELECT track, day, fixes, round(length) AS metres, severity, alarm FROM daily ORDER BY track, day;

-- Old fixes are purged. With `since` their days stay, and a full run says that it removed them.
DELETE FROM fixes WHERE at < '2025-03-02';
:refresh, since => '2025-03-02');
SELECT count(*) FROM daily;
:refresh);
SELECT count(*) FROM daily;

-- An offset means the opposite of what it looks like.
:refresh, time_zone => '+02:00');
:refresh, time_zone => 'Europe/Berlin');

-- The same drive from other kinds of source.
CREATE TEMP TABLE drive AS SELECT van, at, lon, lat FROM fixes WHERE van = 1 AND at < '2025-03-03';
CREATE FUNCTION pg_temp.judged(point text, tangle_options text DEFAULT '', OUT metres float8, OUT invalid int, OUT problem text)
LANGUAGE plpgsql AS $$
BEGIN
    EXECUTE format('CREATE OR REPLACE TEMP VIEW source AS SELECT van, at, %s AS point FROM drive', point);
    CALL congestion_refresh('source', 'van', 'at', 'point', 'pg_temp.result', '', tangle_options, commit_each_day => false);
    SELECT round(r.length::numeric, 3), r.invalid, r.problem INTO metres, invalid, problem FROM result r;
    DROP VIEW source;
END
$$;
SELECT name, round(metres) AS metres, invalid, problem
FROM (VALUES ('degrees that are not declared', 'ST_Point(lon, lat, 4326)', ''),
             ('another SRID in degrees', 'ST_Point(lon, lat, 4269)', ''),
             ('radii in metres', 'ST_Point(lon, lat, 4326)::geometry(Point, 4326)', 'smooth=on min_radius=30 max_radius=300'),
             ('longitudes from 0 to 360', 'ST_Point(lon + 300, lat, 4326)', ''),
             ('one latitude of 91', 'ST_Point(lon, CASE lat WHEN 50.4 THEN 91 ELSE lat END, 4326)', '')) sources (name, point, options),
     pg_temp.judged(point, options);

-- Radii in degrees keep the plane, where the drive is 0.295 long. As geography it is judged again.
SELECT metres AS degrees FROM pg_temp.judged('ST_Point(lon, lat, 4326)', 'min_radius=0.001 max_radius=0.002');
SELECT round(metres) AS metres FROM pg_temp.judged('ST_Point(lon, lat)::geography', 'min_radius=0.001 max_radius=0.002');

-- One absurd row does not stop the good day. Vans 3 to 5 have a time at the end of the calendar, a
-- curve and a number beyond float8. The last id is too long for an index.
CREATE TEMP TABLE absurd AS SELECT van::text, at, ST_Point(lon, lat)::geometry(Geometry) AS point, lon, lat FROM drive;
INSERT INTO absurd VALUES
    ('3', '294276-12-31 23:00', 'POINT(1 1)', 1, 1), ('4', '2025-03-02', 'CIRCULARSTRING(0 0,1 1,2 0)', 1, 1),
    ('5', '2025-03-02', NULL, 1e400, 1),
    ((SELECT string_agg(md5(i::text), '') FROM generate_series(1, 200) i), '2025-03-02', 'POINT(1 1)', 1, 1);
UPDATE absurd SET point = ST_SetSRID(point, 4326);
\set VERBOSITY sqlstate
CALL congestion_refresh('absurd', 'van', 'at', 'point', 'pg_temp.by_point');
CALL congestion_refresh('absurd', 'van', 'at', 'lon,lat', 'pg_temp.by_pair');
SELECT track, round(by_point.length) AS metres, by_point.alarm AS by_point, by_pair.alarm AS by_pair
FROM by_point JOIN by_pair USING (track) ORDER BY track;

-- The column of ids is widened.
CREATE TEMP TABLE widened AS SELECT van::int2, at, lon, lat FROM drive;
CALL congestion_refresh('widened', 'van', 'at', 'lon,lat', 'pg_temp.by_id');
ALTER TABLE widened ALTER van TYPE numeric(5, 0);
CALL congestion_refresh('widened', 'van', 'at', 'lon,lat', 'pg_temp.by_id');
CREATE TEMP VIEW by_id_shown AS SELECT track, fixes FROM by_id ORDER BY track;
ALTER TABLE widened ALTER van TYPE numeric(6, 1);
INSERT INTO widened SELECT 1.2, at, lon, lat FROM drive ORDER BY at LIMIT 3;
CALL congestion_refresh('widened', 'van', 'at', 'lon,lat', 'pg_temp.by_id');
TABLE by_id_shown;
ALTER TABLE widened ALTER van TYPE varchar(3) COLLATE "C";
CALL congestion_refresh('widened', 'van', 'at', 'lon,lat', 'pg_temp.by_name');
ALTER TABLE widened ALTER van TYPE varchar(9) COLLATE "POSIX";
UPDATE widened SET van = 'van ' || van;
CALL congestion_refresh('widened', 'van', 'at', 'lon,lat', 'pg_temp.by_name');
SELECT track, fixes FROM by_name ORDER BY track;

-- Two busy days have a week of one fix a day between them. The days add up to the whole track.
CREATE TEMP TABLE sparse AS
SELECT 1 AS van, timestamptz '2025-03-01 08:00Z' + make_interval(days => day, mins => i) AS at,
       ST_Point(4 + day * 0.5 + i * 0.005, 52)::geography AS point
FROM generate_series(0, 8) day, generate_series(0, CASE WHEN day IN (0, 8) THEN 99 ELSE 0 END) i;
CALL congestion_refresh('sparse', 'van', 'at', 'point', 'pg_temp.by_day');
SELECT round(sum(length)) AS metres, sum(gaps) AS gaps FROM by_day
UNION ALL
SELECT round(sum((v).length)), count((v).gap) FROM (SELECT ST_UntangleWin(point, at) OVER () AS v FROM sparse) whole;

-- With `since`, a first run gives that day as a whole run does, however far back its margin lies.
CALL congestion_refresh('sparse', 'van', 'at', 'point', 'pg_temp.last_day', since => '2025-03-09');
SELECT day, last_day::text = by_day::text AS is_same FROM last_day JOIN by_day USING (day);

-- A day takes 2kB for each fix.
SET congestion.max_memory = '128kB';
CALL congestion_refresh('sparse', 'van', 'at', 'point', 'pg_temp.in_128kb', since => '2025-03-08');
SELECT day, fixes, severity, alarm, problem FROM in_128kb ORDER BY day;
