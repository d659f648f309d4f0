#!/usr/bin/env bash
# The demo's report, on its fleet and on lines of id<TAB>WKT. files.sh has the other formats.
source "$(dirname "$0")/../tap.sh"
export SVG=$scratch/demo.svg GPKG=$scratch/demo.gpkg
unset OPTIONS TANGLE_OPTIONS SRID ID TIME X Y DATES LAYER

# Prints the demo's output without the padding of its tables.
demo() { scripts/demo report "$@" 2>&1 | sed -E 's/ *\| */|/g; s/^ +//'; }
count_in_picture() { xmllint --xpath "count(//*[@class='$1' and string-length(@d) > 0])" "$SVG"; }

output=$(demo)
is 'the audit finds each planted fault and no clean track' \
  "$(grep -E '\|(over the limit|bad input|passed)\|' <<<"$output" | LC_ALL=C sort)" \
  'van 12|over the limit|flips between two positions
van 18|over the limit|replays its buffer
van 23|over the limit|circles one block
van 31|over the limit|jumps to a phone mast
van 36|bad input|reports NaN
van 7|over the limit|drifts while parked'
is 'the picture has six tracks, whole and close up' "$(count_in_picture track)" 12
is 'in order of their worst fault' "$(xmllint --xpath '//*[@class="title"]/text()' "$SVG" | head -n 5 | xargs)" \
  '1. van 31 2. van 18 3. van 12 4. van 7 5. van 23'
is 'each with its outline' "$(count_in_picture hotspot)" 12
is 'and repaired' "$(count_in_picture repaired)" 12
is 'every panel has a scale bar' "$(count_in_picture scale)" 24
picture=$(xmllint --xpath 'string(/)' "$SVG")
like 'the picture has times' "$picture" 'a replay of [0-9.]+ m, 2025-03-04 09:18:50 to 09:19:45 UTC'
like 'one time for a fault of one fix' "$picture" 'a jump of [0-9.]+ m, 2025-03-04 10:12:55 UTC'
like 'and counts the 10 copies with their 9 steps back, the 40 flips and the 8 laps' "$picture" '×19.*×40.*×8'
# In each row, the metres that a pixel shows in the two whole panels and the two close ones.
is 'a close-up is always closer' "$(grep -oP 'h \K\d+ v -4"/><text[^>]*>[0-9.]+ k?m' "$SVG" |
  awk -F '[> ]' '{ size[NR % 4] = $(NF - 1) * ($NF == "km" ? 1000 : 1) / $1 }
    NR % 4 == 0 { closer += 2 * size[3] < size[1] && 2 * size[0] < size[2] } END { print closer }')" 6

layers() { ogr2ogr -f CSV -lco STRING_QUOTING=IF_NEEDED /vsistdout/ "$GPKG" -sql "$1" | tail -n +2 | tr -d '\r'; }
# 143 steps of 50 m, and seven more laps of 600 m for van 23.
is 'the GeoPackage has every track, with its repaired length' \
  "$(layers "SELECT count(*), sum(fixes), count(congestion) FROM tracks
             WHERE abs(untangled_length / (7150 + 4200 * (id = 'van 23')) - 1) < 0.01")" 40,6159,39
is 'the repaired tracks' "$(layers 'SELECT count(geom), count(DISTINCT id) FROM untangled')" 40,40
is 'and the tangles' "$(layers 'SELECT DISTINCT id, kind FROM tangles WHERE geom IS NOT NULL ORDER BY id, kind')" \
  $'van 12,jump\nvan 12,stop\nvan 18,replay\nvan 23,loop\nvan 31,jump\nvan 7,stop'
like 'the ranking has both lengths and the kinds' "$output" 'van 18\|[0-9.|]+\|252\|15[0-9]{3}\|71[0-9]{2}\|0\|0\|1\|0\|'

# Five passes have congestion 10, a square ring 8 and one pass 2.
export OPTIONS=tolerance=0.001
file="$scratch/it's a \$file"
printf '%s\r\n' $'\xef\xbb\xbfid\twkt' \
  $'Zoë <&> \\N\tLINESTRING(0 0,1 0,0 0,1 0,0 0,1 0)' \
  '' \
  $'cut short\tLINESTRING(0 0,1' \
  'no geometry' \
  $'nan\tLINESTRING(0 0,NaN 1,2 2)' \
  $'elsewhere\tSRID=3857;LINESTRING(0 0,1 0)' \
  '"ring, quoted","POLYGON((5 5,6 5,6 6,5 6,5 5))"' \
  $'straight\tMULTILINESTRING((0 9,1 9),EMPTY)' | gzip >"$file"
output=$(demo "$file")
like 'a gzipped Windows file is ranked' "$output" \
  "1\|Zoë <&> .N\|(9\.99|10\.00)\|.*2\|ring, quoted\|(7\.99|8\.00)\|.*3\|straight\|2\.00\|"
like 'bad lines are named' "$output" \
  '4\|cut short\|parse error.*5\|no geometry\|1 fields.*7\|elsewhere\|SRID 3857, where most lines have 0'
like 'so is a track that cannot be measured' "$output" 'could not be measured: 1.*nan\|'
like 'small coordinates without an SRID get a hint' "$output" 'add --srid 4326'
like 'an id stays text in the picture' "$(xmllint --xpath 'string(/)' "$SVG")" 'Zoë <&>'

printf 'dateline\tLINESTRING(179 0,179.9 0,-179.9 0,-179 0)\nswapped\tLINESTRING(41 -97,42 -97)' |
  iconv -t UTF-16 >"$file"
output=$(SRID=4326 demo "$file")
like 'longitude and latitude, here in UTF-16, are measured on the globe' "$output" \
  'on the globe.*1\|dateline\|2\.00\|'
like 'a latitude that cannot be is named' "$output" '2\|swapped\|off the globe'

printf 'utm\tSRID=32616;LINESTRING M(446000 4636000 1,446100 4636000 2,NaN NaN 3)\n' >"$file"
like 'projected data is measured in the plane, with the options given' \
  "$(OPTIONS=$OPTIONS,nonfinite=skip demo "$file")" 'in the plane.*1\|utm\|2\.00\|.*are drawn'

fails 'a bad option stops the demo' tolerence env OPTIONS=tolerence=1 scripts/demo report "$file"
echo 'nothing useful' >"$file"
fails 'so does a file without tracks' 'holds no tracks' scripts/demo report "$file"
fails 'and one that is missing' 'cannot read' scripts/demo report "$scratch/missing"

# A boat that jitters by a metre for a day has far more congestion and false length than one jump.
awk 'BEGIN { print "ship,time,lon,lat"
  for (i = 0; i < 5000; i++) printf "moored,%d,%.6f,50\n", 1.7e9 + 10 * i, 10 + i % 2 * 2e-5
  for (i = 0; i < 500; i++) printf "sailing,%d,%.6f,%.6f\n", 1.7e9 + 10 * i, 10 + i * 1e-3, 51 + (i == 99) * 0.0144 }' >"$file"
demo "$file" >/dev/null
like 'the picture starts with the jump, and its close-up holds all of it' "$(xmllint --xpath 'string(/)' "$SVG")" \
  '1\. sailingWorst tangle: a jump of 1\.[56][0-9]* km.*before, close up(×2)?500 m.*2\. moored'

printf '%s\n' 'who,at,e,n' $'"x\'); DROP TABLE tracks; --",1,4.9001,52.37' >"$file"
is 'make psql takes a file and its settings, and an id stays text' \
  "$(Y=n make -s psql DATA="$file" ID=who X=e <<<'COPY (SELECT id, fixes FROM tracks) TO STDOUT' | tail -n 1)" \
  $'x\'); DROP TABLE tracks; --\t1'
ok 'make demo too, and passes over variables that mean something else' \
  env TIME=%e ID=debian LAYER=base SRID=none OPTIONS=-v make -s demo DATA="$file" X=e Y=n
like 'a track of one fix has its row in the GeoPackage' "$(ogrinfo -q "$GPKG" tracks)" 'fixes \(Integer64\) = 1'
fails 'a setting that was typed must fit' 'no column "%e"' make -s demo DATA="$file" X=e Y=n TIME=%e
finish
