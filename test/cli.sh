# shellcheck shell=bash
# For tests of the command. Source it after use_database; it moves to $scratch.
congestion=$PWD/cli/congestion
cd "${scratch:?}" || exit

# [FLAGS=...] load PATH: into a new table `fixes`. Prints tables without their padding.
load() {
  local flags
  read -ra flags <<<"${FLAGS-}"
  sql 'DROP TABLE IF EXISTS fixes' 2>/dev/null
  "$congestion" load --db= --table fixes "${flags[@]}" "$1" | sed -E 's/ *\| */|/g'
}

# The loaded rows are in the order of their tracks.
tracks() {
  sql 'SELECT track, ST_AsText(ST_MakeLine(ST_Force2D(geom::geometry) ORDER BY ctid), 4) FROM fixes GROUP BY 1 ORDER BY 1'
}
times() { sql "SELECT string_agg(date_part('epoch', at)::text, ' ' ORDER BY track, ctid) FROM fixes"; }

# status ARGUMENT...: prints the command's exit code, and leaves what it said in the file `said`.
status() { "$congestion" "$@" &>said && echo 0 || echo $?; }
