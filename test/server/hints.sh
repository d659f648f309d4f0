#!/usr/bin/env bash
# A hint that gives a query works as typed.
source "$(dirname "$0")/../tap.sh"
use_database

# Two vehicles go along one street, whose fixes are stored out of order. That is 2 each.
sql "CREATE TABLE fixes AS
     SELECT vehicle, now() + i * interval '1 s' AS time, ST_Point(i / 1e3, 0, 4326) AS geom,
            ST_Point(i / 1e3, 0, 4326)::geography AS geog
     FROM generate_series(1, 2) vehicle, generate_series(1, 9) i ORDER BY i % 2, i"
for column in geom geog; do
  hint=$(sql "SELECT ST_Congestion($column) FROM fixes" 2>&1 | sed -n 's/^HINT: .* as in: //p')
  like "for points in $column, it is about that column" "$hint" "ST_MakeLine\($column"
  like 'and gives the congestion of the tracks, with no warning' "$(sql "$hint" 2>&1)" '^(4|4\.00000[0-9]*|3\.9[6-9][0-9]*)$'
done
finish
