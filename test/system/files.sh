#!/usr/bin/env bash
# Users' files: each sample holds the same two tracks, however it spells them.
source "$(dirname "$0")/../tap.sh"
use_database
source test/cli.sh

both=$'a|LINESTRING(4.9001 52.3701,4.9002 52.3703,4.9004 52.3702)\nb|LINESTRING(-74.0001 -40.5,-74.0002 -40.6)'
eight_am=1741939200 # on 14 March 2025
timed="$eight_am $((eight_am + 10)) $((eight_am + 20)) $eight_am $((eight_am + 10))"
# [FLAGS=...] reads NAME PATH [TIMES [TRACKS]]
reads() {
  if output=$(load "$2" 2>&1); then is "$1" "$(tracks)/$(times)" "${4-$both}/${3-$timed}"; else fail "$1" "$output"; fi
}

cat >plain.csv <<END
vehicle,time,lon,lat
a,2025-03-14 08:00:10,4.9002,52.3703
b,2025-03-14 08:00:00,-74.0001,-40.5
a,2025-03-14 08:00:00,4.9001,52.3701
b,2025-03-14 08:00:10,-74.0002,-40.6
a,2025-03-14 08:00:20,4.9004,52.3702
END
# respell HEADER SED: plain.csv with another header, and its rows edited.
respell() { echo "$1" && tail -n +2 plain.csv | sed -E "$2"; }

reads 'fixes in any order' plain.csv
like 'the choice and the counts are printed' "$output" \
  'id "vehicle"; time "time"; X "lon", Y "lat".*Tracks: 2\. Fixes: 5\. Rows left out: 0\.'
respell $'Fahrzeug;Zeit;L\xe4nge;Breite' 's/,/;/g; s/\./,/g; s/2025-03-14/14.03.2025/; s/$/\r/' >excel.csv
reads 'German Excel' excel.csv
{ printf 'Fleet report\n\n' && respell $'"DeviceID"\tDate\tTime\tLongitude (deg)\tLatitude (deg)' \
  's/,/\t/g; s|2025-03-14 0(8:..:..)|3/14/25\t\1 AM|'; } | iconv -t UTF-16 | gzip >report.txt.gz
reads 'gzipped UTF-16 with a title, tabs, and date and time apart' report.txt.gz
respell id,serverTime,fixTime,deviceId,latitude,longitude \
  's/(.),(.*),(.*),(.*)/\4\3,2025-03-15 00:00:00,\2+00:00,\1,\4,\3/' >tracker.csv
reads 'a row id, latitude first and two times' tracker.csv
respell mmsi,timestamp,X,Y "s/2025-03-14 08:00:(.)./$((eight_am / 100))\\10000/" >epoch.csv
reads 'milliseconds, and degrees called X and Y' epoch.csv
respell id,at,lon,lat 's/ 08:(..:..)/T09:\1+01:00/; s/,-([0-9.]+),-([0-9.]+)/,\1W,\2°S/' >zone.csv
FLAGS='--id id' reads 'a time zone, and hemispheres' zone.csv
respell 'place,when,zug' 's/(.),(.*),(.*),(.*)/POINT(\3 \4),\2,\1/' >points.csv
tail -n +2 points.csv | sed 's/ 08:/ 09:/; s/ 08:/ 09:/' >later && cat points.csv later >unnamed.csv
load unnamed.csv >/dev/null
is 'WKT points, under an id that only its values show' "$(sql 'SELECT track, count(*) FROM fixes GROUP BY 1 ORDER BY 1')" $'a|6\nb|4'
tail -n +2 plain.csv >bare.csv
reads 'without a header, X is taken to come first' bare.csv
FLAGS='--id 1 --x 3 --y 4' reads 'or by the numbers given' bare.csv
FLAGS='--x nope' fails 'a column that is not there' 'no column "nope" for --x. It has: vehicle, time' load plain.csv

{ cat plain.csv && printf '%s\n' 'a,2025-03-14 08:00:30,181,91' 'a,soon,4.9,52.3' 'a,,4.9,52.3' \
  'a,2025-03-14 08:00:40,,' ',2025-03-14 08:00:50,4.9,52.3' 'a,2025-03-14 08:01:00,4,9,52,3' 'Total,,20,60' \
  'a,2025-03-14 08:01:10,4.9'; } >dirty.csv
reads 'bad rows are left out' dirty.csv
like 'and each is named' "$output" \
  'left out: 8.*7\|a\|off the globe.*8\|a\|no time in "soon".*9\|a\|no time.*10\|a\|no position.*11\|\|no id.*12\|a\|6 fields.*13\|Total\|no time.*14\|a\|3 fields'
sed '3s/^/"/' plain.csv >quote.csv
fails 'an open quote cannot swallow rows' 'line 3 opens a quote' load quote.csv

printf '%s\n' unit,time,lon,lat 'a,04/03/2025 08:00,1,1' 'a,03/04/2025 08:00,2,2' >dates.csv
fails 'dates that give two orders' 'ambiguous.*--dates dmy' load dates.csv
FLAGS='--dates dmy' reads 'day first' dates.csv '1741075200 1743667200' 'a|LINESTRING(1 1,2 2)'
FLAGS='--dates mdy' reads 'month first' dates.csv '1741075200 1743667200' 'a|LINESTRING(2 2,1 1)'
sed -i 's|03/04|04/04|' dates.csv
reads 'dates that give one order are taken as days in a row' dates.csv '1743667200 1743753600' 'a|LINESTRING(1 1,2 2)'
like 'and that is said' "$output" 'month first \(--dates dmy would fit too'
printf '%s\n' t1,t2,lon,lat '2025-03-14 08:00,2025-03-14 09:00,1,1' '2025-03-14 08:30,2025-03-14 08:45,2,2' >two.csv
fails 'two times that give two orders' '"t1" and "t2".*--time' load two.csv
printf '%s\n' pickup_lon,pickup_lat,dropoff_lon,dropoff_lat 1,2,3,4 >taxi.csv
fails 'two longitudes' '"pickup_lon" \+ "dropoff_lon".*--x' load taxi.csv
printf '%s\n' time,lon,lat 23:59:50,1,1 00:00:10,2,2 >night.csv
reads 'times of day run on past midnight' night.csv '86390 86410' 'night.csv|LINESTRING(1 1,2 2)'
printf '%s\n' time,lon,lat '2025-03-14 08:01,3,1' '2025-03-14 08:00,2,2' '2025-03-14 08:00,1,1' >newest.csv
reads 'newest first, with ties' newest.csv "$eight_am $eight_am $((eight_am + 60))" 'newest.csv|LINESTRING(1 1,2 2,3 1)'

mkdir feed
printf '%s\n' shape_id,shape_pt_lat,shape_pt_lon,shape_pt_sequence a,52.3702,4.9004,10 a,52.3701,4.9001,1 \
  a,52.3703,4.9002,9 b,-40.5,-74.0001,1 b,-40.6,-74.0002,2 >feed/shapes.txt
printf '%s\n' stop_id,stop_lat,stop_lon 1,1,1 >feed/stops.txt && echo trip_id >feed/trips.txt
/usr/bin/python3 -m zipfile -c feed.zip feed
reads 'the shapes of a zipped GTFS feed, in the order of their numbers' feed.zip ''
{ echo wkt,name,note && sed -E 's/(.)\|(.*)/\2,\1,hello/' <<<"$both"; } >lines.csv
reads 'WKT in any column, even without quotes' lines.csv ''

point() { printf '<trkpt lon="%s" lat="%s"><time>2025-03-14T08:00:%sZ</time></trkpt>' "$@"; }
cat >walk.gpx <<END
<?xml version="1.0"?><gpx version="1.1" creator="test"><wpt lon="0" lat="0"/><trk><name>none</name></trk>
<trk><name>a</name><trkseg>$(point 4.9001 52.3701 00 4.9002 52.3703 10 4.9004 52.3702 20)</trkseg></trk>
<trk><name>b</name><trkseg>$(point -74.0001 -40.5 00 -74.0002 -40.6 10)</trkseg></trk></gpx>
END
reads 'GPX, without its waypoint and its empty track' walk.gpx
iconv -t UTF-16 walk.gpx >walk16
reads 'GPX in UTF-16, under any name' walk16
sed 's|<time>2025-03-14T08:00:20Z</time>||' walk.gpx >gap.gpx
reads 'a fix without a time keeps its place' gap.gpx "${timed/ $((eight_am + 20))/}"
head -c 300 walk.gpx >cut.gpx
fails 'a file that is cut short' 'cannot read cut.gpx' load cut.gpx

fix() { printf '<when>2025-03-14T08:00:%sZ</when><gx:coord>%s %s 0</gx:coord>' "$@"; }
cat >earth.kml <<END
<kml xmlns="http://www.opengis.net/kml/2.2" xmlns:gx="http://www.google.com/kml/ext/2.2"><Document>
<Placemark><name>start</name><Point><coordinates>1,1</coordinates></Point></Placemark>
<Placemark><name>a</name><gx:Track>$(fix 00 4.9001 52.3701 10 4.9002 52.3703 20 4.9004 52.3702)</gx:Track></Placemark>
<Placemark><name>b</name><gx:Track>$(fix 00 -74.0001 -40.5 10 -74.0002 -40.6)</gx:Track></Placemark>
</Document></kml>
END
reads 'KML, with its times' earth.kml
sed -E 's|</gx:Track>|<when>2025-03-14T09:00:00Z</when><gx:coord/>&</gx:MultiTrack>|
        s|<gx:Track>|<gx:MultiTrack><gx:interpolate>1</gx:interpolate>&|' earth.kml >multi.kml
reads 'KML in parts, with times that have no position' multi.kml
sed 's|4.9002 |4.9OO2 |' earth.kml >typo.kml
fails 'KML with a position that is no number' 'cannot read typo.kml.*4.9OO2' load typo.kml
sed '/name>b/s|<trk>.*</trk>||' walk.gpx >one.gpx
for format in gtrnctr garmin_fit; do
  gpsbabel -t -i gpx -f one.gpx -o "$format" -F "watch.$format"
  load "watch.$format" >/dev/null
  is "$format, through GPSBabel" "$(tracks | cut -d'|' -f2)/$(times)" \
    "$(head -n 1 <<<"${both#a|}")/${timed% * *}"
done
{ head -c -2 watch.garmin_fit && printf XX; } >damaged.fit
like 'a FIT file with a bad checksum is recovered' "$(load damaged.fit 2>&1)" 'CRC mismatch.*recovered.*Fixes: 3\.'

convert() { ogr2ogr "$@" plain.csv -oo X_POSSIBLE_NAMES=lon -oo Y_POSSIBLE_NAMES=lat -oo KEEP_GEOM_COLUMNS=NO; }
convert -a_srs EPSG:4326 points.geojson
reads 'GeoJSON points' points.geojson
convert -s_srs EPSG:4326 -t_srs EPSG:3857 mercator.gpkg
reads 'a GeoPackage in Web Mercator goes onto the globe' mercator.gpkg
convert -a_srs EPSG:4326 shape.shp
reads 'a Shapefile' shape.shp
cat >times.json <<END
{"type": "Feature", "properties": {"name": "b", "coordTimes": ["2025-03-14T08:00:00Z", "2025-03-14T08:00:10Z"]},
 "geometry": {"type": "LineString", "coordinates": [[-74.0001, -40.5], [-74.0002, -40.6]]}}
END
reads 'a GeoJSON line with its times' times.json "${timed#* * * }" "${both#*$'\n'}"
printf '%s\n' id,x,y a,446000,4636000 a,446100,4636000 a,446100,4636100 >utm.csv
FLAGS='--srid 32616' load utm.csv >/dev/null
is 'metres stay in their plane' "$(sql 'SELECT max(ST_SRID(geom)), ST_Length(ST_MakeLine(geom ORDER BY fix_number)) FROM fixes')" '32616|200'

mkdir -p 'my days/more'
head -n 3 plain.csv >'my days/1.csv' && sed 2,3d plain.csv >'my days/more/2.csv'
echo 'Notes on the trip' >'my days/README'
reads 'a folder, whose vehicles run on from file to file' 'my days'
like 'what is skipped is said' "$output" 'Skipped: README'
cp walk.gpx 'my days'
load 'my days' >/dev/null
is 'other files keep their tracks apart' "$(sql "SELECT string_agg(DISTINCT track, ', ') FROM fixes")" \
  '1.csv: a, 1.csv: b, walk.gpx: a, walk.gpx: b'

respell id,at,lon,lat 's/ 08:(..:..)/ 09:\1 CET+01:00/' >named_zone.csv
reads 'a zone by name and offset counts once' named_zone.csv
respell id,at,lon,lat 's/ 08:(..:..)/ 08:\1Z.000/' >late_fraction.csv
reads 'a fraction after the zone' late_fraction.csv
respell device,DATE,TIME,LONGITUDE,E/W,LATITUDE,N/S \
  's/2025-03-14 (..):(..):(..)/250314,\1\2\3/; s/,-(.*),-(.*)/,\1,W,\2,S/; /^a/s/(.*),(.*)/\1,E,\2\x00\x00,N/' >logger.csv
reads "a logger's dates, hemispheres and padding" logger.csv
respell Callsign,UTC,Position 's/(.*),(.*),(.*),(.*)/\1,\2,"\4,\3"/' >pair.csv
reads 'latitude and longitude in one column' pair.csv
{ echo trip,polyline && sed -E 's/,/],[/g; s/ /,/g; s/(.)\|LINESTRING\((.*)\)/\1,"[[\2]]"/' <<<"$both"; } >porto.csv
reads 'a list of points in one cell' porto.csv ''
sql "COPY (SELECT 'a' AS vehicle, t AS time, ST_AsEWKT(ST_Transform(ST_Point(x, y, 4326), srid)) AS geom
           FROM (VALUES ('2025-03-14 08:00:00', 4.9001, 52.3701, 4326), ('2025-03-14 08:00:10', 4.9002, 52.3703, 32631),
                        ('2025-03-14 08:00:20', 4.9004, 52.3702, 3857)) v (t, x, y, srid)) TO STDOUT (FORMAT csv, HEADER)" >srids.csv
reads 'points of one track in several SRIDs' srids.csv "${timed% * *}" "${both%$'\n'*}"
{ cat plain.csv && printf 'a,2025-03-14 08:00:30,4.9005,52.'; } >cut.csv
reads 'a file that ends within a number' cut.csv
like 'loses that row by name' "$output" '7\|a\|the file seems to be cut short'
head -c -1 plain.csv >open.csv
reads 'but not one that only lacks its last line end' open.csv
printf '\xe2\x80\x8b' >blank.csv
fails 'a file of a zero-width space' '^congestion: blank.csv is empty$' load blank.csv

# as_records FORMAT: plain.csv with each row printed by FORMAT from its id, time, X and Y.
as_records() { tail -n +2 plain.csv | awk -F, -v format="$1" '{ printf format "\n", $1, $2, $3, $4 }'; }
echo "{\"version\": 1, \"data\": {\"fixes\": [$(as_records '{"device": "%s", "t": "%s", "at": {"lng": %s, "lat": %s}}' | paste -sd,)]}}" >records.json
reads 'records deep in JSON' records.json
as_records '{"device": "%s", "t": "%s", "position": [%s, %s]}' >lines.jsonl
reads 'a record on each line' lines.jsonl
sed 's/^/received\t*\t/' lines.jsonl >log.rec
reads 'also behind other text' log.rec
cat >nested.json <<END
[{"device": "b", "path": [{"point": "-40.5000°, -74.0001°", "time": $eight_am}, {"point": "-40.6000°, -74.0002°", "time": $((eight_am + 10))}]}]
END
reads 'records that take their id from the one round them' nested.json "${timed#* * * }" "${both#*$'\n'}"
sed 's/"coordTimes"/"datetimes"/; s/"geometry"/"temporalGeometry"/; s/LineString/MovingPoint/' times.json >moving.json
reads 'a moving feature' moving.json "${timed#* * * }" "${both#*$'\n'}"
head -c 150 records.json >cut.json
fails 'JSON that is cut short' 'cannot read cut.json' load cut.json

sed 's|</trkpt><trkpt|</trkpt></trkseg><trkseg><trkpt|g' one.gpx | sed "s|<gpx|<!-- $(printf '%09000d' 0) -->&|" >segments.gpx
like 'a segment for each fix, behind a long comment, is one line' "$("$congestion" report --db= segments.gpx)" 'recorded length is 40\.[0-9]+,'
sed 's|</time>|&<fix>3d</fix>|g' one.gpx >valid.gpx # or NMEA marks each fix as void
for format in nmea igc; do
  gpsbabel -t -i gpx -f valid.gpx -o "$format" -F "logger.$format"
  load "logger.$format" >/dev/null
  is "$format, through GPSBabel" "$(times)" "${timed% * *}"
done
{ sed -n 1p earth.kml && echo '<Placemark><Polygon><outerBoundaryIs><LinearRing><coordinates>4,52 5,52 5,53 4,52</coordinates></LinearRing></outerBoundaryIs></Polygon></Placemark>' &&
  as_records '<Placemark><ExtendedData><Data name="vehicle"><value>%s</value></Data></ExtendedData><TimeStamp><when>%s</when></TimeStamp><Point><coordinates>%s,%s</coordinates></Point></Placemark>' &&
  tail -n 1 earth.kml; } >fence.kml
reads 'a polygon hides no fixes' fence.kml
ogr2ogr -t_srs EPSG:32631 converted.gpkg one.gpx
load converted.gpkg >/dev/null
is 'a converted GPX keeps its system' "$(sql 'SELECT ST_SRID(geom), count(at) FROM fixes GROUP BY 1')" '32631|3'
convert -a_srs EPSG:4326 -select vehicle untimed.fgb
fails 'FlatGeobuf without times has lost its order' 'does not keep the order' load untimed.fgb
ogr2ogr sheet.ods plain.csv
/usr/bin/python3 - <<'END'
import csv, datetime, openpyxl
from openpyxl.utils.datetime import CALENDAR_MAC_1904
for name, is_apart in (("whole", False), ("apart", True)):
    book = openpyxl.Workbook()
    book.epoch = CALENDAR_MAC_1904
    book.create_sheet("Notes").append(["Checked on Friday"])
    book.active.append(["Fleet report"])
    book.active.append(["vehicle", "date"] + ["time"] * is_apart + ["lon", "lat"])
    for id, text, x, y in list(csv.reader(open("plain.csv")))[1:]:
        at = datetime.datetime.fromisoformat(text)
        book.active.append([id, *([at.date(), at.time()] if is_apart else [at]), float(x), float(y)])
    book.save(name + ".xlsx")
END
for book in whole.xlsx apart.xlsx; do reads "$book, with a title, notes and dates from 1904" $book; done
reads ODS sheet.ods
tar -czf days.tgz plain.csv
reads 'a tar archive' days.tgz
finish
