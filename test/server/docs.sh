#!/usr/bin/env bash
# Every SQL block of the README and the docs runs, page by page, and what the guide says is true.
source "$(dirname "$0")/../tap.sh"
use_database

for page in README.md docs/*.md; do
  database=$(basename "$page" .md)
  sql_blocks "$page" >"$scratch/$database.sql"
  if [[ -s $scratch/$database.sql ]]; then
    template=template1
    if grep -q '^CREATE EXTENSION congestion' "$scratch/$database.sql"; then template=template0; fi
    createdb -T "$template" "$database"
    ok "the SQL of $page runs" sql - -d "$database" -f "$scratch/$database.sql" -o "$scratch/$database.out"
  fi

  broken=$(grep -oP '\]\(\K(?!https?:)[^)#]+' "$page" | while read -r link; do
    [[ -e $(dirname "$page")/$link ]] || echo "$link"
  done || true)
  is "the links of $page lead to files" "$broken" ''
done

like 'the README finds three passes, and repairs five steps of 681 m' "$(<"$scratch/README.out")" \
  $'^(6|5\\.9[4-9][0-9]*)\n[0-9]+\\|3406\njump\\|2025-03-04 08:02:00\\+00$'
scores() { xmllint --xpath '//*[@class="score"]/text()' - | xargs; }
is 'its picture has the scores that its query gives' "$(scores <docs/figures/scores.svg)" \
  "$(sql - -f docs/figures/scores.sql | scores)"
like 'which begin with the closed forms' "$(scores <docs/figures/scores.svg)" '^2 6 8 14 '

export PGDATABASE=large-tables
ok 'the tiles give the bracket of the whole table' holds "
  SELECT max(h.congestion) <= (d).upper_bound AND (d).congestion <= max(h.upper_bound) AND bool_and(converged)
  FROM heat h, (SELECT ST_CongestionDetail(geom::geography, 'max_radius=25') d FROM taxis) whole GROUP BY d"
# plan_of TABLE: of the page's statement that makes it.
plan_of() {
  sql "DROP TABLE $1 CASCADE; EXPLAIN (VERBOSE) $(grep -zoP "CREATE \w* ?TABLE $1 AS[^;]*" docs/large-tables.md | tr -d '\0')" 2>/dev/null
}
ok 'the busiest places are five, the first of them the greatest tile' holds \
  'SELECT count(*) = 5 AND max(congestion) * 1.01 >= (SELECT max(congestion) FROM heat) FROM busiest'
is 'the map has a square for each tile' \
  "$(sql - -f docs/figures/heat-map.sql | xmllint --xpath 'count(//*[@id="cells"]/*)' -)" "$(sql 'SELECT count(*) FROM heat')"
like 'workers measure the tiles' "$(plan_of heat)" 'Gather.*Parallel Seq Scan on public.tiles.*measure_tile'
sql 'INSERT INTO taxis SELECT n, ST_MakeLine(ST_Point(10, 50, 4326), ST_Point(10, 50.001, 4326)) FROM generate_series(1, 2000) n;
     ALTER TABLE taxis SET (parallel_workers = 2); ANALYZE taxis'
like 'and cut a table of many tracks' "$(plan_of pieces)" 'Gather.*ProjectSet'

export PGDATABASE=guide
# Each pass adds 2. There are 224 runs and 11 copies, of which each route has 112 runs and each day 8.
like 'the buses score by their passes: in all, by day, by route, in a window and by scale' "$(<"$scratch/guide.out")" \
  "$(printf '%s\n' '^4(6[6-9]|7[0-2])' 'bus 3\|2025-03-05\|38' 'bus .\|[0-9-]+\|16' 'bus .\|[0-9-]+\|16' \
    'A\|22[2-5]\|[^|]+\|[0-9]+' 'B\|24[4-8]\|[^|]+\|[0-9]+' '[^|]+\|'{2,4,4,26,26,4} \
    '1\|[23][0-9][0-9]' '100\|4(6[6-9]|7[0-2])' '10000\|14[0-2]' '2\.00[0-9]*\|2\.00')"
# Van n drives 4 + n km twice a day for 61 days, and van 7 also eight laps of 800 m.
is 'repaired mileage is within 1% of the way driven' \
  "$(sql "SELECT count(*) FROM tracks, substr(vehicle, 5) n
          WHERE ST_Length(ST_Untangle(geog)) / (122000 * (4 + n::int) + 6400 * (n = '7')::int) BETWEEN 0.99 AND 1.01")" 8
like 'the vans with false length come first' "$(<"$scratch/guide.out")" \
  $'van 3\\|[0-9|]+\nvan 6\\|[0-9|]+\nvan 2\\|[0-9|]+\n'
is 'each night and each working day is one stop' \
  "$(sql "SELECT DISTINCT count(*) FROM tangles WHERE kind = 'stop' GROUP BY vehicle")" 123
is 'each planted fault is found on its day, and the other vans have none' \
  "$(sql "SELECT DISTINCT vehicle, kind, began::date FROM tangles
          WHERE kind <> 'stop' AND vehicle <> 'van 6' ORDER BY 1")" \
  $'van 2|jump|2025-03-12\nvan 3|jump|2025-03-20\nvan 5|replay|2025-04-02\nvan 7|loop|2025-04-09'
is 'there are two trips a day' "$(sql 'SELECT DISTINCT count(*) FROM trips GROUP BY vehicle, began::date')" 2
is 'only the one that circles is over the limit' \
  "$(sql 'SELECT vehicle, began::date FROM trips WHERE id NOT IN (SELECT id FROM accepted_trips)')" 'van 7|2025-04-09'
is 'the busiest place is the centre, which each trip passes' \
  "$(sql "SELECT passes / 976 BETWEEN 0.95 AND 1.1, ST_DWithin(geom::geography, 'POINT(4.9 52.37)', 0)
          FROM busiest WHERE rank = 1")" 't|t'
is 'QGIS finds the type and SRID of the layers' \
  "$(sql "SELECT type, srid FROM geometry_columns WHERE f_table_name IN ('busiest', 'tangles') ORDER BY 1")" \
  $'GEOMETRY|4326\nPOINT|4326'

daily() { sql 'SELECT count(*), md5(array_agg(daily ORDER BY day, vehicle)::text) FROM daily'; }
first_run=$(daily)
like 'the nightly job has a row for each van and day' "$first_run" '^488\|'
is 'its days add up to the whole tracks' \
  "$(sql 'SELECT abs(sum(recorded_m) - (SELECT sum(ST_Length(geog)) FROM tracks)) < 1 FROM daily')" t
is 'it commits each day by itself' "$(sql 'SELECT count(DISTINCT xmin::text) FROM daily')" 61
sql 'CALL check_new_days()'
is 'a second run changes nothing' "$(daily)" "$first_run"
sql "DELETE FROM checked_days WHERE day >= '2025-04-29';
     DELETE FROM fixes WHERE at < '2025-04-28';
     SET timezone = 'Asia/Tokyo'; CALL check_new_days()"
is 'new days need no old fixes, and come out the same in any time zone' "$(daily)" "$first_run"

is 'no trip is stored twice, though each route is driven daily' "$(sql 'TABLE twins')" ''
sql "INSERT INTO trips SELECT 1000, 'upload', began, ended, ST_Simplify(geog::geometry, 2e-4) FROM trips WHERE id = 5"
is 'until a simplified copy is added' "$(sql 'TABLE twins')" '5|1000'
like 'which the index on starts can find' "$(sql 'ANALYZE trips; EXPLAIN TABLE twins')" 'Index Scan (on|using) trips_st_startpoint'

export PGDATABASE=operations
like 'the pgTAP assertion passes on no tracks' "$(<"$scratch/operations.out")" $'\nok 1 '
sql "INSERT INTO tracks SELECT 7, ST_MakeLine(ST_Point(i % 2, 0) ORDER BY i) FROM generate_series(0, 9) i"
like 'and names one of nine passes' \
  "$(sql_block docs/operations.md is_empty | sql)" 'not ok 1 .*\(7\)'
finish
