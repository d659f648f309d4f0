// ST_CongestionTiles.
#include <span>

#include "congestion/outline.h"
#include "congestion/tiles/tiles.h"
#include "ewkb/reader.h"
#include "ewkb/writer.h"

#include "pg/boundary.h"
#include "pg/call_site.h"
#include "pg/results.h"
#include "pg/units.h"

namespace congestion::pg {
namespace {

// In PostgreSQL's memory, which an error frees.
struct CutRow {
  tiles::Tile tile;
  Box<2> cell;
  bytea* ewkb;
};

}  // namespace

extern "C" {

PG_FUNCTION_INFO_V1(congestion_tiles);
PGDLLEXPORT Datum congestion_tiles(PG_FUNCTION_ARGS) {
  const ReturnSetInfo& rows = begin_rows(fcinfo);
  const double tile_size = PG_GETARG_FLOAT8(1);
  const double max_radius = PG_GETARG_FLOAT8(2);
  CallSite& site = CallSite::of(fcinfo);
  const bool geography = site.source(0).geography();
  bytea* ewkb = site.source(0).ewkb_of(PG_GETARG_DATUM(0));
  EwkbHeader header;
  const Group* group = guarded([&](Tracker& tracker) {
    ContextArena arena;
    header = read_ewkb_header(bytes_of(ewkb));
    return Group::copy_of_row(bytes_of(ewkb), geography, arena, tracker);
  });
  pfree(ewkb);
  const double sphere_radius = site.sphere_radius(*group);

  const std::span<const CutRow> cut = guarded([&](Tracker& tracker) {
    const GroupLines input(*group, tracker);
    Buffer<CutRow> found(tracker);
    cut_into_tiles(input.lines(sphere_radius), tile_size, max_radius, tracker,
                   [&](const TileRow& row) {
                     const Buffer<std::byte> bytes =
                         multi_line_ewkb(header, row.coordinates, row.vertex_counts, tracker);
                     tracker.charge(bytes.size());
                     found.push_back({row.tile, row.cell, bytea_of(bytes)});
                   });
    return ContextArena().keep(found);
  });
  warn_if_metres(site, *group, max_radius);
  append_rows(rows, cut, [&](Row& row, const CutRow& part) {
    row.add(Int32GetDatum(part.tile.i))
        .add(Int32GetDatum(part.tile.j))
        .add(geometry_datum(
            fcinfo, [&](Tracker& tracker) { return box_ewkb(part.cell, header.srid, tracker); }))
        .add(site.maker(geography).value_of(part.ewkb));
  });
  PG_RETURN_VOID();
}

}  // extern "C"

}  // namespace congestion::pg
