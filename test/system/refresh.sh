#!/usr/bin/env bash
# congestion_refresh gives what a fresh run would after any edit, and what whole tracks would.
source "$(dirname "$0")/../tap.sh"
use_database

# Four tracks for eight days round the end of summer time. They drive for two hours in five, also
# over midnight. Track 4 is silent for three days.
sql <<'END'
CREATE TABLE fixes (id serial, track int, at timestamptz, point geography);
INSERT INTO fixes (track, at, point)
SELECT track, timestamptz '2025-10-22 00:00Z' + i * interval '2 min',
       ST_Point(10 + 4e-3 * gone + 1e-4 * sin(i * i), 50 + 0.02 * sin(gone / 9.0 + track) + 1e-4 * cos(i * i))
FROM generate_series(1, 4) track, generate_series(0, 8 * 720 - 1) i,
     LATERAL (SELECT (i + 31 * track) / 150 * 60 + least((i + 31 * track) % 150, 60)) so_far (gone)
WHERE track < 4 OR i NOT BETWEEN 1500 AND 3700;
END
zone=Europe/Berlin
# refresh TARGET [ARGUMENTS]
refresh() { sql "CALL congestion_refresh('fixes', 'track', 'at', 'point', '$1', time_zone => '$zone' ${2:+, $2})"; }
# contents TABLE [CONDITION]
contents() { sql "SELECT * FROM $1 WHERE ${2:-true} ORDER BY track, day"; }
versions() { sql 'SELECT track, day, xmin FROM daily ORDER BY 1, 2'; }
# equals_fresh [ARGUMENTS]
equals_fresh() {
  refresh daily "$@" && sql 'DROP TABLE IF EXISTS fresh' && refresh fresh "$@" && diff <(contents daily) <(contents fresh)
}

refresh daily
is 'there is a row for each track and local day, with its fixes' "$(sql 'SELECT track, day, fixes FROM daily ORDER BY 1, 2')" \
  "$(sql "SELECT track, (at AT TIME ZONE '$zone')::date, count(*) FROM fixes GROUP BY 1, 2 ORDER BY 1, 2")"
is 'the day on which the clocks go back has 25 hours' "$(sql "SELECT fixes FROM daily WHERE (track, day) = (1, '2025-10-26')")" 750
is 'days add up to whole tracks' "$(sql "
  WITH lines AS (
    SELECT track, ST_MakeLine(ST_Force3DM(point::geometry, extract(epoch FROM at)) ORDER BY at)::geography AS line
    FROM fixes GROUP BY track)
  SELECT count(*) FROM lines, LATERAL (
    SELECT sum(length + gap_length) AS length, sum(recorded_length) AS recorded, sum(stop_seconds) AS still
    FROM daily WHERE daily.track = lines.track) days
  WHERE abs(length / ST_Length(ST_Untangle(line), false) - 1) < 0.001 AND abs(recorded / ST_Length(line, false) - 1) < 1e-9
    AND abs(still / (SELECT sum(m_max - m_min) FROM ST_Tangles(line, 'kinds=stop')) - 1) < 0.001")" 4
is 'an outage is a gap on the day that it ends' "$(sql 'SELECT track, day, gaps FROM daily WHERE gaps > 0')" '4|2025-10-27|1'
is 'each day is committed by itself' "$(sql 'SELECT count(DISTINCT xmin::text) = count(DISTINCT day) FROM daily')" t
before=$(versions)
refresh daily
is 'a second run writes nothing' "$(versions)" "$before"
sql "UPDATE fixes SET point = 'POINT(0 0)' WHERE track = 2 AND at = '2025-10-24 12:00Z'"
refresh daily
is 'an edit rewrites its day and the neighbours' "$(versions | grep -vxF "$before" | cut -d'|' -f1,2 | xargs)" \
  '2|2025-10-23 2|2025-10-24 2|2025-10-25'

# Each edit takes one track's rows in a span of time, which is often next to midnight.
edits=(
  'DELETE FROM fixes WHERE %s'
  'UPDATE fixes SET point = ST_Translate(point::geometry, 0.01, 0) WHERE %s'
  "UPDATE fixes SET at = at + interval ''7 min'' WHERE %s"
  'UPDATE fixes SET track = track %% 5 + 1 WHERE %s'
  'INSERT INTO fixes (track, at, point) SELECT track, at, point FROM fixes WHERE %s'
  "UPDATE fixes SET point = CASE WHEN id %% 2 = 0 THEN ''POINT(0 0)''::geography END WHERE %s"
  "INSERT INTO fixes (track, at, point) SELECT track, at - interval ''9 days'', point FROM fixes WHERE %s"
)
for round in {1..7}; do
  for edit in "${edits[round - 1]}" "${edits[round * 3 % 7]}"; do
    sql <<END >/dev/null
SELECT setseed(1.0 / ($round + ${#edit}));
SELECT format('$edit', format('track = %s AND at BETWEEN %L AND %L', 1 + floor(4 * random()), middle - half, middle + half))
FROM (SELECT (timestamp '2025-10-23' + floor(7 * random()) * interval '1 day') AT TIME ZONE '$zone'
               + (random() - 0.5) ^ 3 * interval '1 day' AS middle, 900 ^ random() * interval '2 min' AS half) span \\gexec
END
  done
  ok "random edits, round $round" equals_fresh 2>/dev/null
done
sql "UPDATE fixes f SET point = g.point FROM fixes g
     WHERE f.track = 3 AND g.track = 3 AND f.at IN ('2025-10-22 08:00Z', '2025-10-22 09:00Z')
       AND g.at - '2025-10-22 08:00Z' = '2025-10-22 09:00Z' - f.at"
ok 'two fixes that swap places' equals_fresh
before=$(contents daily)
ok 'changed options' equals_fresh "options => 'min_radius=2000'"
ok 'changed options for tangles' equals_fresh "tangle_options => 'smooth=on'"
ok 'which change the results' test "$(contents daily)" != "$before"
zone=America/Havana ok 'a changed time zone' equals_fresh
refresh daily

sql "UPDATE fixes SET point = ST_Translate(point::geometry, 0, 0.001) WHERE id % 7 = 0; DROP TABLE fresh"
before=$(contents daily "day < '2025-10-27'")
refresh daily "since => '2025-10-27 15:00Z'"
refresh fresh
is 'days before since stay' "$(contents daily "day < '2025-10-27'")" "$before"
is 'and the others are as in a whole run, also after an outage' "$(contents daily "day >= '2025-10-27'")" "$(contents fresh "day >= '2025-10-27'")"

sql "INSERT INTO fixes (track, at, point) VALUES (1, '2025-10-25 21:59Z', 'LINESTRING(10 50,11 50)'),
       (NULL, '2025-10-25', 'POINT(1 1)'), (1, NULL, 'POINT(1 1)'), (1, 'infinity', 'POINT(1 1)'), (9, '2025-10-25', NULL)"
like 'a day that cannot be judged is a warning' "$(refresh daily 2>&1)" 'WARNING: .* 1 of the [0-9]+ rows'
like 'and a problem of that day alone' "$(sql 'SELECT track, day, length, problem FROM daily WHERE problem IS NOT NULL')" \
  '^1\|2025-10-25\|\|a fix must be a POINT\. Take [^|]*$'
is 'a day with no valid fix has a row' "$(sql 'SELECT fixes, invalid, length, congestion FROM daily WHERE track = 9')" '1|1|0|'
sql "DELETE FROM fixes WHERE GeometryType(point) = 'LINESTRING'; DROP TABLE daily"
PGOPTIONS='-c congestion.max_memory=64kB' refresh daily 2>/dev/null
ok 'too little memory is a problem' holds "SELECT count(*) > 9 FROM daily WHERE problem ~ 'max_memory'"
ok 'which the next run tries again' equals_fresh
like 'it reports progress' "$(PGOPTIONS='-c congestion.progress_interval=1ms' refresh told 2>&1)" \
  'NOTICE: +00000: congestion_refresh: at 2025-10-[0-9]+, [0-9]+ rows judged, 0 with a problem'

# A trigger holds the job at one day, for as long as the table `gate` has a row.
sql <<'SQL'
CREATE TABLE gate AS SELECT;
CREATE FUNCTION wait() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  WHILE NEW.day = '2025-10-26' AND EXISTS (TABLE gate) LOOP PERFORM pg_sleep(0.05); END LOOP;
  RETURN NEW;
END $$;
CREATE TRIGGER wait BEFORE INSERT ON daily FOR EACH ROW EXECUTE FUNCTION wait();
SQL
waiting() { echo "FROM pg_stat_activity WHERE datname = current_database() AND wait_event = '$1'"; }
for signal in cancel terminate; do
  sql 'TRUNCATE daily'
  sql - -v ON_ERROR_STOP=0 <<END >"$scratch/left" 2>/dev/null || true &
CALL congestion_refresh('fixes', 'track', 'at', 'point', 'daily', time_zone => '$zone');
SELECT (SELECT count(*) FROM pg_cursors), count(*), current_setting('search_path') FROM pg_locks
WHERE pid = pg_backend_pid() AND relation = 'daily'::regclass;
END
  eventually 60 holds "SELECT true $(waiting PgSleep)"
  sql "SELECT pg_${signal}_backend(pid) $(waiting PgSleep)" >/dev/null
  wait $!
  is "$signal keeps the days so far" "$(contents daily)" "$(contents fresh "day < '2025-10-26'")"
  [[ $signal != cancel ]] || is 'and leaves no cursor, lock or setting' "$(<"$scratch/left")" "0|0|\"\$user\", public"
done
before=$(versions)
refresh daily &
first=$!
eventually 60 holds "SELECT true $(waiting PgSleep)"
sql "UPDATE fixes SET point = NULL WHERE at = '2025-10-28 12:00Z'"
refresh daily &
ok 'a second run waits for the first' eventually 60 holds "SELECT true $(waiting relation)"
is 'while readers do not, and the run has carried on where the last one ended' "$(versions)" "$before"
sql 'DELETE FROM gate'
wait $first
wait $!
sql 'DROP TABLE fresh'
refresh fresh &
refresh fresh
wait $!
is 'it ends with the edit that came between, as do two first runs at once' "$(contents daily)" "$(contents fresh)"

createdb "${PGDATABASE}_copy"
before=$(contents daily)
pg_dump --no-comments | sql - -d "${PGDATABASE}_copy" >/dev/null
PGDATABASE=${PGDATABASE}_copy
is 'a dump has the target' "$(contents daily)" "$before"
before=$(versions)
refresh daily
is 'which is still up to date' "$(versions)" "$before"
finish
