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
done
for page in README.md {bench,docs,test,src/*,src/*/*}/*.md; do
  [[ -f $page ]] || continue
  broken=$({ grep -oP '\]\(\K(?!https?:)[^)]+' "$page" || (($? == 1)); } | while IFS='#' read -r file anchor; do
    file=${file:+$(dirname "$page")/$file}
    [[ -e ${file:=$page} ]] && { [[ ! $anchor ]] || grep -qiE "^#+ ${anchor//-/.*}" "$file"; } || echo "$file#$anchor"
  done)
  is "the links of $page lead to files and headings" "$broken" ''
done

like 'the README finds three passes, and repairs five steps of 679 m' "$(<"$scratch/README.out")" \
  $'^(6|5\\.9[4-9][0-9]*)\n339[45]\\|jump\\|2025-03-04 08:02:00\\+00$'
scores() { xmllint --xpath '//*[@class="score"]/text()' - | xargs; }
is 'its picture has the scores that its query gives' "$(scores <docs/figures/scores.svg)" \
  "$(sql - -f docs/figures/scores.sql | scores)"
like 'which begin with the closed forms' "$(scores <docs/figures/scores.svg)" '^2 6 8 14 '

export PGDATABASE=large-tables
ok "the greatest tile is the whole table's" holds "
  SELECT (SELECT max(congestion) FROM heat) / ST_Congestion(geom::geography, 'max_radius=25') BETWEEN 1 / 1.01 AND 1.01
  FROM taxis"
is 'the map has a square for each tile' \
  "$(sql - -f docs/figures/heat-map.sql | xmllint --xpath 'count(//*[@id="cells"]/*)' -)" "$(sql 'SELECT count(*) FROM heat')"

export PGDATABASE=guide
# Each pass adds 2. There are 224 runs and 11 copies, of which each route has 112 runs and each day 8.
like 'the buses score by their passes: in all, by day, by route, by share, with a count, in a window and by scale' "$(<"$scratch/guide.out")" \
  "$(printf '%s\n' '^4(6[6-9]|7[0-2])' 'bus 3\|2025-03-05\|38' 'bus .\|[0-9-]+\|16' 'bus .\|[0-9-]+\|16' \
    'A\|22[2-5]\|[^|]+\|[0-9]+' 'B\|24[4-8]\|[^|]+\|[0-9]+' 'bus 3\|13[2-5]' 'bus .\|11[0-3]'{,,} '44[3-8]' \
    '[^|]+\|'{2,4,4,26,26,4} \
    '1\|[23][0-9][0-9]' '100\|4(6[6-9]|7[0-2])' '10000\|14[0-2]' '2\.00[0-9]*\|2\.00')"
is 'the job has the late day' "$(sql "SELECT round(length / 1000) FROM daily WHERE (track, day) = ('van 4', '2025-03-28')")" 16
is 'its alarms are the large planted faults, and no taxi' "$(sql 'SELECT track, day, alarm FROM daily WHERE alarm IS NOT NULL ORDER BY 1')" \
  $'van 2|2025-03-12|jump\nvan 3|2025-03-20|jump\nvan 5|2025-04-02|replay\nvan 7|2025-04-09|knot'
like 'and the silent van is found' "$(<"$scratch/guide.out")" $'\nvan 1\\|2025-03-06\\|2025-03-05$'
pipeline_test() { sql_block docs/guide.md is_empty | sql | grep -oP '^(not )?ok \d|van \d|taxi' | xargs; }
is 'the test for a pipeline names each alarm' "$(pipeline_test)" 'not ok 1 van 2 van 3 van 5 van 7'
sql "DELETE FROM fixes WHERE vehicle <> 'van 8'"
is 'and passes without them' "$(pipeline_test)" 'ok 1'

export PGDATABASE=tangles
# Van n drives 4 + n km twice a day for 61 days. Van 1 misses 21 drives, van 4 two, and van 7 adds eight laps of 800 m.
is 'repaired mileage is within 1% of the way driven' "$(sql "
  SELECT count(*) FROM (SELECT substr(vehicle, 5)::int AS n, sum(length) AS length FROM judged WHERE vehicle ~ 'van' GROUP BY 1) vans
  WHERE length / ((122 - 21 * (n = 1)::int - 2 * (n = 4)::int) * (4000 + 1000 * n) + 6400 * (n = 7)::int) BETWEEN 0.99 AND 1.01")" 8
is 'the planted rows are dropped, and no others' \
  "$(sql 'SELECT vehicle, at::date, kind, count(*) FROM judged WHERE geom IS NULL GROUP BY 1, 2, 3 ORDER BY 1')" \
  $'van 2|2025-03-12|jump|30\nvan 3|2025-03-20|jump|3\nvan 4|2025-03-25|invalid|1\nvan 5|2025-04-02|replay|490'
is 'each night and each working day is one stop' \
  "$(sql "SELECT DISTINCT count(*) FROM stops WHERE vehicle ~ 'van [235-8]' GROUP BY vehicle")" 123
is 'a van makes two trips a day, each as long as its way' "$(sql "
  SELECT DISTINCT count(*), round(avg(ST_Length(geog)) / 1000) FROM trips WHERE vehicle = 'van 8' GROUP BY began::date")" '2|12'
is 'no trip runs across an outage' "$(sql "SELECT count(*) FROM trips WHERE ended - began > '17 hours'")" 0
is 'the busiest place is the centre, which each trip passes' "$(sql "
  SELECT congestion / 2 / 953 BETWEEN 0.95 AND 1.1, ST_DWithin(geom::geography, 'POINT(4.9 52.37)', 0)
  FROM ST_CongestionHotspots(ARRAY(SELECT geog FROM trips WHERE vehicle LIKE 'van%'), 1, 0, 'min_radius=25 max_radius=25')")" 't|t'

is 'only one run is stored twice, though each route is driven daily' "$(sql 'TABLE twins' -d frechet)" 'bus 3|2025-03-05 12:00:00+00'
# The table is too small for the planner to prefer an index.
like 'which the index on starts can find' \
  "$(sql 'SET enable_hashjoin = off; SET enable_mergejoin = off; SET enable_seqscan = off; EXPLAIN TABLE twins' -d frechet)" \
  'Index Scan (on|using) runs_st_startpoint'
finish
