#!/usr/bin/env bash
# The command finds id and time by the data, whatever the names say.
source "$(dirname "$0")/../tap.sh"
use_database
source test/cli.sh

# Three movers, 5 km apart, each go 100 m a minute along a bend.
sql "CREATE TABLE truth AS
     SELECT mover, i, timestamp '2025-06-14 08:00' + i * interval '1 min' AS t, hashint4(i + 1000 * mover) & 127 AS noise,
            round((10 + 0.07 * mover + 0.02 * sin(i / 20.0))::numeric, 6) AS lon, round((45 + i * 7e-4)::numeric, 6) AS lat
     FROM generate_series(1, 3) mover, generate_series(1, 200) i"
# chooses NAME EXPECTED QUERY: the file of that query is read with this id and time.
chooses() {
  sql "COPY ($3) TO STDOUT (FORMAT csv, HEADER)" >file.csv
  "${CHECK:-succeeds}" "$1" "$2" load file.csv
}
succeeds() { like "$1" "$("${@:3}" 2>&1)" "$2"; }
one='FROM truth WHERE mover = 1 ORDER BY i'
none='id none[^;]*'

chooses 'an id of any name, among other labels' 'id "ring"; time "t"' \
  'SELECT noise % 2 AS sex, mover AS ring, t, lon, lat FROM truth ORDER BY noise'
chooses 'a type that is called vehicle does not hide it' 'id "k"; time "t".*Tracks: 3\.' \
  "SELECT CASE WHEN mover < 3 THEN 'car' ELSE 'bus' END AS vehicle, mover AS k, t, lon, lat FROM truth ORDER BY i"
chooses 'two columns that it takes together' 'Tracks: 3\.' 'SELECT mover / 2 AS a, mover % 2 AS b, t, lon, lat FROM truth ORDER BY i'
chooses 'tracks that follow each other without time' 'id "k"; time none' 'SELECT mover AS k, lon, lat FROM truth ORDER BY mover, i'
chooses 'a named id that is constant for longer than any sample' 'Tracks: 2\.' \
  "SELECT 1 + (n > 19000)::int AS device, 1.7e9 + n AS t, 10 + n * 1e-4 AS lon, 45 AS lat FROM generate_series(1, 20000) n"
chooses 'a fleet of thousands that report in turn' 'id "k".*Tracks: 2000\.' \
  "SELECT k, 1.7e9 + 60 * n AS t, 10 + hashint4(k) % 999 * 1e-3 AS lon, 45 + k * 1e-3 + n * 1e-4 AS lat
   FROM generate_series(1, 9) n, generate_series(1, 2000) k ORDER BY n, k"
chooses 'a heading that is called track' "$none; time \"t\"" "SELECT round(360 + 60 * cos(i / 20.0))::int % 360 AS track, t, lon, lat $one"
chooses 'a counter that is called trip' "$none;" "SELECT i / 8 AS trip, t, lon, lat $one"
chooses 'a row number that is called id' "$none;" "SELECT i AS id, t, lon, lat $one"
chooses 'the id of something that is passed' "$none;" "SELECT i / 40 AS stop_id, t, lon, lat $one"
chooses 'trips with pauses between them' 'id "vehicle" \+ "trip".*Tracks: 26\.' \
  "SELECT 7 AS vehicle, i / 8 AS trip, t + i / 8 * interval '1 h' AS t, lon, lat $one"

chooses 'a duration whose name says time of fix' 'time "seen"' "SELECT noise AS fix_time, t AS seen, lon, lat $one"
chooses 'and no time at all, if there is only that' 'time none' "SELECT noise AS fix_time, lon, lat $one"
chooses 'a better order beats a better name' 'time "received"' \
  "SELECT t + noise * interval '1 min' AS gps_time, t AS received, lon, lat $one"
chooses 'a time that stands still' 'time "t2"' "SELECT date_trunc('hour', t) AS t1, t AS t2, lon, lat $one"
chooses 'Unix time under any name' 'time "v", as milliseconds' "SELECT extract(epoch FROM t)::bigint * 1000 AS v, lon, lat $one"
chooses 'a distance is no time' 'time none' "SELECT 100 * i AS distance_m, lon, lat $one"
chooses 'a count of milliseconds' 'as milliseconds' "SELECT 60000 * i AS \"time (ms)\", lon, lat $one"

CHECK=fails chooses 'mixed tracks with no id' 'WARNING: .* look SCRAMBLED' 'SELECT t, lon, lat FROM truth ORDER BY i'
is 'have an exit code of their own' "$(status report --db= file.csv)" 4
CHECK=fails chooses 'two ids that are as likely' '"a" and "b" give different tracks.*--id' \
  'SELECT mover AS a, (mover + i / 101) % 2 AS b, t, lon + 0.07 * (1.5 - mover) * (1 - abs(i - 100.5) / 100) AS lon, lat
   FROM truth WHERE mover < 3 ORDER BY i'
finish
