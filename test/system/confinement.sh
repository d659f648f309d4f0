#!/usr/bin/env bash
# No file makes the command fill the disk, reach the network, or read what it was not given.
source "$(dirname "$0")/../tap.sh"
use_database
source test/cli.sh

printf '%s\n' lon,lat 4.9001,52.37 4.9002,52.37 >secret.csv
head -c 300M /dev/zero | gzip -1 | gzip | gzip >nested.gz
fails 'nested gzip is refused at its limit' 'nested.gz unpacks to more than the limit' load nested.gz
/usr/bin/python3 - <<'END'
import os, zipfile
with zipfile.ZipFile("slip.zip", "w") as archive:
    archive.write("secret.csv", "fine.csv")
    archive.writestr("../" * 9 + os.path.abspath("escaped"), "text")
with zipfile.ZipFile("book.xlsx", "w", zipfile.ZIP_BZIP2) as archive:
    archive.writestr("xl/workbook.xml", bytes(150 << 20))
END
fails 'so is a spreadsheet' 'book.xlsx unpacks to more than the limit' load book.xlsx
load slip.zip >/dev/null
ok 'an archive writes nowhere else' test ! -e escaped
# Under a cap of 2 GB.
capped() (ulimit -v $((2 << 20)) && load "$@")
head -c 96M /dev/zero | tr '\0' , | cat secret.csv - >long.csv
fails 'a line has a limit on its values' 'has a line of over .* 10,000,000 values' capped long.csv
{ cat secret.csv && head -c 9M /dev/zero | tr '\0' ,; } >long.csv
ok 'within which it is read' capped long.csv
{ printf '{"a": [' && head -c 60M /dev/zero | tr '\0' , | sed 's/,,/0,/g'; } >long.json
fails 'and so has JSON' 'has a record of over' capped long.json
head -c 129M /dev/zero | tr '\0' 7 >long.csv
fails 'a line has a limit' 'has a line of over 128 MB' load long.csv
{ printf '{"a": "' && cat long.csv long.csv; } >long.json
fails 'and so has a record' 'has a record of over 128 MB' load long.json
rm long.*
printf '{"a": %s' "$(printf '[%.0s' {1..5000})" >deep.json
fails 'and nesting' '^congestion: .*deep.json' load deep.json

mkdir given && ln -s ../secret.csv given/link.csv && ln -s .. given/up && sed s/4.9/5.9/ secret.csv >given/own.csv
like 'a link out of the folder is not followed' "$(status load --db= --table linked given) $(<said)" \
  '^3 .*link.csv is a link that leads out.*Tracks: 1\.'
echo "<OGRVRTDataSource><OGRVRTLayer name=\"secret\"><SrcDataSource>$PWD/secret.csv</SrcDataSource></OGRVRTLayer></OGRVRTDataSource>" >view.vrt
fails "nor is GDAL's virtual format" 'is XML, but not' load view.vrt
ogr2ogr virtual.gpkg secret.csv
/usr/bin/python3 - <<'END'
import sqlite3
sqlite3.connect("virtual.gpkg").executescript("""PRAGMA writable_schema = on; INSERT INTO sqlite_master
  VALUES ('table', 'v', 'v', 0, 'CREATE VIRTUAL TABLE v USING VirtualText(secret.csv)')""")
END
fails 'nor a virtual table' 'has a virtual table' load virtual.gpkg

# It notes each connection in the file `calls`.
/usr/bin/python3 -c '
import socket
server = socket.create_server(("127.0.0.1", 0))
open("port", "w").write(str(server.getsockname()[1]))
while True:
    caller = server.accept()[0]
    open("calls", "a").write("call\n")
    caller.close()' &
listener=$!
trap 'kill $listener; rm -rf "$scratch"' EXIT
eventually 10 test -s port
url=http://127.0.0.1:$(<port)/x
unset {http,https,all}_proxy {HTTP,HTTPS,ALL}_PROXY
line='"geometry": {"type": "LineString", "coordinates": [[4.9, 52.3], [4.91, 52.3]]}'
echo "{\"type\": \"FeatureCollection\", \"crs\": {\"type\": \"link\", \"properties\": {\"href\": \"$url\", \"type\": \"proj4\"}},
       \"features\": [{\"type\": \"Feature\", \"properties\": {}, $line}]}" >link.geojson
fails "a GeoJSON's link to its system is refused" 'Links are not followed' load link.geojson
FLAGS='--srid 4326' ok 'and needless with --srid' load link.geojson
echo "<kml><Document><NetworkLink><Link><href>$url</href></Link></NetworkLink><Placemark><styleUrl>$url#a</styleUrl>
      <LineString><coordinates>4.9,52.3 4.91,52.3</coordinates></LineString></Placemark></Document></kml>" >link.kml
ok 'KML is read without its links' load link.kml
for root in gpx TrainingCenterDatabase; do
  echo "<!DOCTYPE $root SYSTEM \"$url\" [<!ENTITY e SYSTEM \"$url\">]><$root><name>&e;</name></$root>" >entity.xml
  fails "$root with an entity has no tracks" entity.xml load entity.xml
done
ogr2ogr -a_srs EPSG:4326 -oo X_POSSIBLE_NAMES=lon -oo Y_POSSIBLE_NAMES=lat link.shp secret.csv
echo "$url" >link.prj
load link.shp &>/dev/null || true
fails 'an address is no path' 'cannot read' load "/vsicurl/$url"
ok 'the listener has had no call' test ! -e calls
: 2>/dev/null >"/dev/tcp/127.0.0.1/$(<port)"
ok 'though it notes one' eventually 10 test -s calls
finish
