#!/usr/bin/env bash
# congestion clean and load keep what the file had, and the exit codes say what happened.
source "$(dirname "$0")/../tap.sh"
use_database
version=$(sed -n "s/^default_version *= *'\(.*\)'/\1/p" congestion.control)
source test/cli.sh

is '--version is that of the extension' "$("$congestion" --version)" "congestion $version"
like '--help has the exit codes' "$("$congestion" --help)" 'report.*clean.*load.*exit codes'
is 'a bad command line' "$(status clean) $(status report x --dates soon) $(status)" '2 2 2'

# The third fix is a jump, the fifth a replay, the sixth has no position, and the last follows a gap.
cat >van.csv <<'END'
van,time,lon,lat,altitude,code,kind,=note
-v,2025-03-14 09:00:00+01,4.900,52.37,1.5,007,a,=1+1
-v,2025-03-14 09:00:10+01,4.901,52.37,2.5,008,b,"<a> & ""b"", \N"
-v,2025-03-14 09:00:20+01,0,0,0,009,c,
-v,2025-03-14 09:00:30+01,4.903,52.37,-3.5,010,d,m² ü
-v,2025-03-14 09:00:30+01,4.903,52.37,-3.5,010,d,m² ü
-v,2025-03-14 09:00:40+01,,,4.5,011,e,lost
-v,2025-03-14 10:00:00+01,4.950,52.37,5.5,012,f,@x
END
clean() { "$congestion" clean --db= --id van "${2:-van.csv}" -o "$1" "${@:3}" >/dev/null; }
clean out.csv
is 'CSV has the kept fixes with all their columns, and no formula' "$(tr -d '\r' <out.csv)" \
  "track,at,lon,lat,van,altitude,code,kind_2,'=note,kind,trip
'-v,2025-03-14T08:00:00Z,4.9,52.37,'-v,1.5,007,a,'=1+1,move,1
'-v,2025-03-14T08:00:10Z,4.901,52.37,'-v,2.5,008,b,\"<a> & \"\"b\"\", \\N\",move,1
'-v,2025-03-14T08:00:30Z,4.903,52.37,'-v,-3.5,010,d,m² ü,move,1
'-v,2025-03-14T09:00:00Z,4.95,52.37,'-v,5.5,012,f,'@x,move,2"
clean out.csv van.csv --keep-dropped
is '--keep-dropped has every row' "$(grep -oP '\b(move|jump|replay|invalid),' out.csv | xargs)" 'move, move, jump, move, replay, move, invalid,'

read_back() { ogr2ogr -f CSV -lco STRING_QUOTING=IF_NEEDED /vsistdout/ "$1" -sql "$2" | sed -n 3p | tr -d '\r'; }
for format in geojson gpkg; do
  clean out.$format
  layer=$([[ $format == gpkg ]] && echo fixes || echo out)
  is "GDAL reads the $format" "$(read_back out.$format "SELECT track, \"at\", altitude, code, \"=note\", kind, trip FROM $layer")" \
    '-v,2025/03/14 08:00:10+00,2.5,008,"<a> & ""b"", \N",move,1'
done
clean out.gpx
is 'and the GPX, whose gap starts a segment' \
  "$(read_back out.gpx 'SELECT ele, time, c_kind_2, c_kind FROM track_points') $(count '<trkseg>' out.gpx)" '2.5,2025/03/14 08:00:10+00,b,move 2'
printf '%s\n' time,lon,lat,速度,方向,a-b,a+b,hdop 1741939200,179.9999,1.0001,1,2,3,'<b>4</b>',x \
  1741939210,180,1.0001,1,2,3,4,x 1741939220,180.0001,1.0001,1,2,3,4,x >east.csv
"$congestion" clean --db= east.csv -o east.gpx >/dev/null
in_gpx() { xmllint --xpath "$1" "${2:-east.gpx}" | xargs; }
is "a GPX's longitudes are under 180" "$(in_gpx '//@lon' | grep -oP '[-0-9.]+' | xargs printf '%.4f ')" '179.9999 -180.0000 -179.9999 '
is "a point's elements are those of GPX 1.1, in order" "$(in_gpx '(//*[local-name()="trkpt"])[1]/*' | grep -oP '<\K\w+(?=>)' | xargs)" 'time extensions'
is 'columns of any name stay apart, and markup stays text' "$(in_gpx '(//*[local-name()="extensions"])[1]/*')" \
  '<c:kind>move</c:kind> <c:trip>1</c:trip> <c:速度>1</c:速度> <c:方向>2</c:方向> <c:a_b>3</c:a_b> <c:a_b_2>&lt;b&gt;4&lt;/b&gt; </c:a_b_2> <c:hdop>x</c:hdop>'
"$congestion" clean --db= out.gpx -o again.gpx --tangle-options max_gap=none >/dev/null
is 'the segments of a GPX stay' "$(count '<trkseg>' again.gpx)" 2
like 'and report counts the gap that clean splits at' "$("$congestion" report --db= --id van van.csv | sed -E 's/ *\| */|/g')" '\|1\|POINT'
printf '%s\n' x,y 650000,5900000 650050,5900000 >planar.csv
like 'metres are not written as degrees' "$(status clean --db= planar.csv -o out.geojson) $(<said)" '^1 .*GeoJSON needs longitude'
like 'clean says that --options is not for it' "$(status clean --db= van.csv -o out.csv --options max_radius=9) $(<said)" '^0 .*--options is for report'
for format in csv geojson gpkg gpx; do
  clean out.$format
  FLAGS=$([[ $format == gpx ]] || echo --id track) load out.$format >/dev/null
  is "the $format reads back as it was" "$(sql 'SELECT count(DISTINCT track), count(at), sum(ST_Z(geom::geometry)) FROM fixes')" '1|4|6'
done

printf '%s\n' $'a\tSRID=32631;MULTILINESTRING Z((0 0 1,100 0 2,200 90000 3,300 0 4,400 0 5),(900 0 6,1000 0 7))' >lines.tsv
"$congestion" clean --db= lines.tsv -o out.csv >/dev/null
is 'lines without time are judged in order, and part by part' "$(cut -d, -f3,5,8 out.csv | tr -d '\r' | xargs)" \
  'x,height,trip 0,1,1 100,2,1 300,4,1 400,5,1 900,6,2 1000,7,2'
printf '%s\n' $'a\tSRID=4326;LINESTRING Z(4 52 1,4.001 52 NaN,4.002 52 3)' >no_height.tsv
"$congestion" clean --db= no_height.tsv -o no_height.geojson >/dev/null
is 'a fix whose height is NaN keeps its position' "$(grep -c '"coordinates"' no_height.geojson)" 3

cp van.csv original && ln van.csv linked.csv && mkdir days && cp van.csv days/ && echo old >kept.gpx
is 'the input is never written over' \
  "$(status clean --db= van.csv -o linked.csv) $(status clean --db= days -o days/van.csv) $(status report --db= van.csv --svg van.csv)" '1 1 1'
ok 'and is as it was' cmp van.csv original
is 'a failure leaves the old file, and no half of a new one' \
  "$(status clean --db= lines.tsv -o kept.gpx --tangle-options typo=1) $(status clean --db= --srid 0 --tangle-options min_radius=1 van.csv -o kept.gpx) $(cat kept.gpx) $(find . -name '.congestion*')" '1 1 old '
printf '%s\n' $'a\tSRID=990001;LINESTRING(0 0,900 0)' >own_system.tsv
like 'if the GeoPackage fails, there is no picture either' \
  "$(status report --db= own_system.tsv --svg none.svg --gpkg none.gpkg) $(find . -name 'none.*') $(<said)" '^1  .*GDAL cannot write'
awk 'BEGIN { print "time,lon,lat"; for (i = 0; i < 60; i++) print (i % 2 ? "soon" : 1.7e9 + i) "," 4 + i / 1e4 ",52" }' CONVFMT=%.4f >half.csv
like 'many rows left out give exit code 4' "$(status report --db= half.csv --time time) $(<said)" '^4 .*many rows were left out'
is 'an unknown ending' "$(status clean --db= van.csv -o out.xyz)" 1

FLAGS='--id van' load van.csv >/dev/null
is 'load keeps each row with a position, as recorded' "$(sql 'SELECT count(*) FROM fixes')" 6
is 'and gives numbers a type, but leaves codes as text' \
  "$(sql "SELECT string_agg(attname || ' ' || format_type(atttypid, atttypmod), ', ' ORDER BY attnum) FROM pg_attribute
          WHERE attrelid = 'fixes'::regclass AND attnum > 0")" \
  'track text, at timestamp with time zone, geom geography(PointZ,4326), van text, altitude numeric, code text, kind_2 text, =note text'
is 'text is unchanged' "$(sql "SELECT string_agg(\"=note\", '|' ORDER BY at) FROM fixes")" '=1+1|<a> & "b", \N|m² ü|m² ü|@x'
is 'it replaces no table' "$(status load --db= --table fixes lines.tsv) $(sql 'SELECT count(*) FROM fixes')" '1 6'
sql 'CREATE SCHEMA "Raw data"'
printf '%s\n' "lon,lat,\"x'); DROP TABLE fixes; --\",:'home' \\! \"\"" 4.9,52.3,1,2 >odd.csv
is 'names stay names' "$(status load --db= --table '"Raw data".Vans' odd.csv) $(status load --db= --table "a'; \$\$ DROP b" odd.csv)
$(sql "SELECT \"x'); DROP TABLE fixes; --\" FROM \"Raw data\".vans UNION ALL SELECT count(*) FROM \"a'; \$\$ DROP b\"" | xargs)" $'0 0\n1 1'
sql "CREATE FUNCTION refuse() RETURNS event_trigger LANGUAGE plpgsql AS \$\$
     BEGIN IF to_regclass('late') IS NOT NULL THEN RAISE 'refused'; END IF; END \$\$;
     CREATE EVENT TRIGGER refuse ON ddl_command_end EXECUTE FUNCTION refuse()"
is 'a load that fails leaves nothing' "$(status load --db= --table late van.csv) $(sql "SELECT to_regclass('late') IS NULL")" '1 t'
relations() { sql "SELECT count(*) FROM pg_class WHERE relpersistence <> 't'"; }
before=$(relations)
is 'nor does a report' "$(status report --db= van.csv --svg out.svg --gpkg out.gpkg) $(relations)" "0 $before"
createdb -T template0 "${PGDATABASE}_bare"
like 'a database without the extension is named' "$(status report --db "${PGDATABASE}_bare" van.csv) $(<said)" '^1 .*lacks the extension postgis'

echo 'Notes' >days/README
is 'a folder may hold other things' "$(status report --db= days)" 0
head -c 200 out.gpx >days/cut.gpx
like 'but a bad file is named and skipped, and the exit code says so' "$(status report --db= days) $(<said)" \
  '^3 .*skipped a bad file: cannot read cut.gpx.*Tracks: 1\.'
mkdir bare_path
ln -s "$(command -v dirname)" "$(command -v readlink)" bare_path/
gpsbabel -t -i gpx -f out.gpx -o nmea -F log.nmea
like 'a missing program is named, and not installed' "$(PATH=$PWD/bare_path status report --db= log.nmea) $(<said)" \
  '^1 .*needs GPSBabel, which is not installed'
finish
