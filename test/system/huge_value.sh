#!/usr/bin/env bash
# A result that PostgreSQL cannot hold is refused, and the connection carries on.
source "$(dirname "$0")/../tap.sh"
use_database

name='a tile of over 1 GB is refused'
if (($(awk '/^MemAvailable/ { print $2 }' /proc/meminfo) < 10 * 2 ** 20)); then
  skip "$name" 'it needs 10 GB of free memory'
  finish
fi

# Each of 15 million segments crosses the middle tile, and is a line of 73 bytes there.
like "$name" "$(sql "SET congestion.max_memory = '16GB';
  SELECT count(*) FROM ST_CongestionTiles(
    (SELECT ST_MakeLine(zigzag) FROM generate_series(1, 1500),
       (SELECT ST_MakeLine(ST_MakePoint(0.5 + 2 * (i % 2), 0.5, 0, 0) ORDER BY i) AS zigzag
        FROM generate_series(1, 10000) i) z), 1, 0.1);
  SELECT round(ST_Packedness('LINESTRING(0 0,1 0)'))" -v ON_ERROR_STOP=0 2>&1)" $'54000: .* 1 GB.*HINT.*\n2$'
finish
