// ST_Tangles and ST_Untangle. Neither is STRICT, because NULL options mean the defaults.
#include <cmath>
#include <span>

#include "ewkb/track_reader.h"
#include "tangles/options.h"
#include "tangles/tangles.h"
#include "tangles/writer.h"

#include "pg/arguments.h"
#include "pg/boundary.h"
#include "pg/call_site.h"
#include "pg/results.h"
#include "pg/units.h"

namespace congestion::pg {
namespace {

struct Request {
  TangleOptions options;
  Track track;
};

void warn_of_clock(CallSite& site, const Track& track) {
  if (track.m_could_be_milliseconds && site.take_turn(Warning::milliseconds)) {
    ereport(WARNING, errmsg("M looks like milliseconds, but is read as seconds"),
            errhint("Divide it by 1000, or pass min_duration=none if it is not time."));
  }
  if (track.m_mostly_falls && site.take_turn(Warning::backwards)) {
    ereport(WARNING, errmsg("time mostly runs backwards along a track, so its waits go unseen"),
            errhint("Build it with ST_MakeLine(geom ORDER BY time), or pass min_duration=none if M "
                    "is not time."));
  }
}

Request read_request(FunctionCallInfo fcinfo) {
  CallSite& site = CallSite::of(fcinfo);
  const std::string_view options_text = text_argument(fcinfo, 1);
  bytea* ewkb = site.source(0).ewkb_of(PG_GETARG_DATUM(0));
  Request request = guarded([&](Tracker& tracker) {
    ContextArena arena;
    const TangleOptions options = parse_tangle_options(options_text);
    return Request{options, read_track(bytes_of(ewkb), options.skip_nonfinite, arena, tracker)};
  });
  pfree(ewkb);
  Lines& parts = request.track.parts;
  parts.geography = site.source(0).geography();
  if (parts.geography) parts.sphere_radius = site.sphere_radius(request.track.header.srid);
  if (parts.lines.empty()) return request;
  if (!parts.geography) {
    settle_track_units(site, request.track.header.srid, request.track.box, request.options);
  }
  if (request.options.min_duration < kInfinity) warn_of_clock(site, request.track);
  return request;
}

void fill_row(FunctionCallInfo fcinfo, const Track& track, const Tangle& tangle, Row& row) {
  row.add(Int32GetDatum(tangle.part + 1))
      .add(Int32GetDatum(tangle.first_vertex + 1))
      .add(Int32GetDatum(tangle.last_vertex + 1))
      .add_text(kTangleKindNames[static_cast<std::size_t>(tangle.kind)]);
  if (std::isnan(tangle.m_min)) {
    row.add_nulls(2);
  } else {
    row.add_number(tangle.m_min).add_number(tangle.m_max);
  }
  if (std::isnan(tangle.center[0])) {
    row.add_nulls(2);
  } else {
    row.add(geometry_datum(fcinfo,
                           [&](Tracker& tracker) { return center_ewkb(track, tangle, tracker); }))
        .add_number(tangle.radius);
  }
  row.add_number(tangle.length)
      .add_number(tangle.false_length)
      .add(geometry_datum(fcinfo,
                          [&](Tracker& tracker) { return run_ewkb(track, tangle, tracker); }));
}

}  // namespace

extern "C" {

PG_FUNCTION_INFO_V1(congestion_tangles);
PGDLLEXPORT Datum congestion_tangles(PG_FUNCTION_ARGS) {
  const ReturnSetInfo& rows = begin_rows(fcinfo);
  if (PG_ARGISNULL(0)) PG_RETURN_VOID();
  const Request request = read_request(fcinfo);
  const std::span<const Tangle> tangles = guarded([&](Tracker& tracker) {
    tracker.charge(request.track.bytes);
    return ContextArena().keep(find_tangles(request.track.parts, request.options, tracker));
  });
  append_rows(rows, tangles, [&](Row& row, const Tangle& tangle) {
    fill_row(fcinfo, request.track, tangle, row);
  });
  PG_RETURN_VOID();
}

PG_FUNCTION_INFO_V1(congestion_untangle);
PGDLLEXPORT Datum congestion_untangle(PG_FUNCTION_ARGS) {
  if (PG_ARGISNULL(0)) PG_RETURN_NULL();
  const Request request = read_request(fcinfo);
  bytea* ewkb = guarded([&](Tracker& tracker) {
    tracker.charge(request.track.bytes);
    const Untangled untangled = untangle(request.track.parts, request.options, tracker);
    return untangled.changed ? bytea_of(untangled_ewkb(request.track, untangled, tracker))
                             : nullptr;
  });
  CallSite& site = CallSite::of(fcinfo);
  if (ewkb == nullptr) return site.source(0).parsed(PG_GETARG_DATUM(0));
  return site.maker(request.track.parts.geography).value_of(ewkb);
}

}  // extern "C"

}  // namespace congestion::pg
