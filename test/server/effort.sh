#!/usr/bin/env bash
# What each function says when the search runs out of effort.
source "$(dirname "$0")/../tap.sh"
use_database

# Around a circle, every disk near the best one is almost as good.
sql "CREATE TABLE hard AS SELECT 1 AS id, ST_Boundary(ST_Buffer(ST_Point(0, 0), 1, 500)) AS geom"
starved="'shape=disk tolerance=1e-6 effort=1e-9'"
middle=$(sql "SELECT sqrt(congestion * upper_bound) FROM hard, ST_PackednessDetail(hard.geom, $starved)")

warning='^WARNING: .*between [0-9.]+ and [0-9.]+.*HINT: .*effort'
for function in ST_Congestion ST_Packedness; do
  like "$function warns with the bracket" \
    "$(sql "SELECT $function(geom, $starved) FROM hard" 2>&1)" "$warning"
done
like 'hotspots warn with the rank, the place and the bracket' \
  "$(sql "SELECT ST_CongestionHotspots(geom, 1, 0, $starved) FROM hard" 2>&1)" \
  "^WARNING: .*rank 1 at POINT\([-0-9.e]+ [-0-9.e]+\)${warning#*: }"
like 'also of a rank that has no row' \
  "$(sql "SELECT count(*) FROM hard, ST_CongestionHotspots(geom, 1, 6.3, $starved)" 2>&1)" \
  '^WARNING: .*rank 1 at POINT.*The list ends before this rank.*0$'
# The lines are exactly two radii apart, so a square has 4, but no double lies half way between them.
like 'where rounding keeps a rank open, the hint does not ask for effort' \
  "$(sql "SELECT ST_CongestionHotspots('MULTILINESTRING((0 0.2,0.2 0.2),(0 0.4,0.2 0.4))', 1, 0, 'max_radius=0.1')" 2>&1)" \
  '^WARNING: .*rank 1 at POINT.*between 2 and 4.*near POINT.*HINT: .*more effort will not help'
like 'ST_IsPacked warns and is NULL' \
  "$(sql "SELECT ST_IsPacked(geom, 2 * pi(), $starved) IS NULL FROM hard" 2>&1)" "$warning.*t$"
like 'the audit reports the row' \
  "$(sql "SELECT id, problem FROM congestion_audit('hard', 'id', 'geom', $middle, $starved)" 2>&1)" \
  '^1\|could not decide.*effort'
like 'method=quadtree promises no convergence, so it does not warn' \
  "$(sql "SELECT ST_Packedness(geom, 'method=quadtree') FROM hard" 2>&1)" '^[0-9.]+$'

# The search gives up here, and the estimator that follows needs more memory than it.
sql "CREATE TABLE knot AS SELECT ST_MakeLine(ST_Point(i * i % 1009, i * i % 997) ORDER BY i) AS geom
     FROM generate_series(1, 1000) i"
under() {
  sql "SET client_min_messages = error; SET congestion.max_memory = $1;
       SELECT ST_Packedness(geom, 'effort=0.001') FROM knot" 2>&1 | sed -nE 's/^ERROR: +(.....).*/\1/p; /^[0-9]/p'
}
is 'a memory limit gives an error or the same bits' \
  "$(for kb in 64 128 192 256 384 512 1024 4096; do under $kb || true; done | uniq | xargs)" \
  "54000 $(under 2000000)"

finish
