#include <algorithm>

#include "congestion/outline.h"
#include "support/error.h"

#include "pg/arguments.h"
#include "pg/boundary.h"
#include "pg/call_site.h"
#include "pg/results.h"
#include "pg/units.h"

namespace congestion::pg {
namespace {

Detail measure_group(FunctionCallInfo fcinfo, const Group& group) {
  const Options& options = options_of(fcinfo, group);
  const double sphere_radius = settle_units(CallSite::of(fcinfo), group);
  return guarded([&](Tracker& tracker) { return measure(group, sphere_radius, options, tracker); });
}

const char* point_text(const Point<3>& point, const Options& options) {
  return options.dims == 3 ? psprintf("POINT Z(%.12g %.12g %.12g)", point[0], point[1], point[2])
                           : psprintf("POINT(%.12g %.12g)", point[0], point[1]);
}

}  // namespace

bytea* bytea_of(const Buffer<std::byte>& bytes) {
  if (!AllocSizeIsValid(VARHDRSZ + bytes.size())) {
    throw Error(ErrorKind::limit_exceeded, "a result is larger than the 1 GB that a value can hold",
                "Cut the input into shorter lines, and pass them one by one.");
  }
  auto* value = static_cast<bytea*>(ContextArena().allocate(VARHDRSZ + bytes.size()));
  SET_VARSIZE(value, VARHDRSZ + bytes.size());
  std::ranges::copy(bytes, reinterpret_cast<std::byte*>(VARDATA(value)));
  return value;
}

Datum Row::to_datum(TupleDesc type) {
  return HeapTupleGetDatum(heap_form_tuple(type, values_.data(), nulls_.data()));
}

void Row::append_to(const ReturnSetInfo& rows) {
  tuplestore_putvalues(rows.setResult, rows.setDesc, values_.data(), nulls_.data());
}

// InitMaterializedSRF does this from PostgreSQL 15 on.
const ReturnSetInfo& begin_rows(FunctionCallInfo fcinfo) {
  auto* rows = reinterpret_cast<ReturnSetInfo*>(fcinfo->resultinfo);
  if (rows == nullptr || !IsA(rows, ReturnSetInfo) ||
      (rows->allowedModes & SFRM_Materialize) == 0) {
    raise({ERRCODE_FEATURE_NOT_SUPPORTED,
           "set-valued function called in context that cannot accept a set", nullptr});
  }
  TupleDesc type = CallSite::of(fcinfo).result_type(fcinfo);
  MemoryContext caller = MemoryContextSwitchTo(rows->econtext->ecxt_per_query_memory);
  rows->returnMode = SFRM_Materialize;
  rows->setDesc = CreateTupleDescCopy(type);
  rows->setResult =
      tuplestore_begin_heap((rows->allowedModes & SFRM_Materialize_Random) != 0, false, work_mem);
  MemoryContextSwitchTo(caller);
  return *rows;
}

Datum center_datum(FunctionCallInfo fcinfo, const Place& place, const Group& group) {
  const Options& options = options_of(fcinfo, group);
  return geometry_datum(fcinfo, [&](Tracker& tracker) {
    return center_ewkb(place, options, group.kind().srid, tracker);
  });
}

Datum outline_datum(FunctionCallInfo fcinfo, const Place& place, const Group& group) {
  const Options& options = options_of(fcinfo, group);
  const double sphere_radius = CallSite::of(fcinfo).sphere_radius(group);
  return geometry_datum(fcinfo, [&](Tracker& tracker) {
    return outline_ewkb(place, options, group.kind().srid, group.kind().geography, tracker,
                        sphere_radius);
  });
}

Datum congestion_datum(FunctionCallInfo fcinfo, const Group& group) {
  const Options& options = options_of(fcinfo, group);
  const Detail detail = measure_group(fcinfo, group);
  if (!detail.converged && options.method == Method::certified) {
    ereport(WARNING,
            errmsg("congestion did not converge: it lies between %.9g and %.9g",
                   detail.congestion(), detail.upper_bound),
            errhint("%s", bracket_hint(options, detail.out_of_effort)));
  }
  return Float8GetDatum(detail.congestion());
}

Datum detail_datum(FunctionCallInfo fcinfo, const Group& group) {
  const Detail detail = measure_group(fcinfo, group);
  Row row;
  row.add_number(detail.congestion())
      .add_number(detail.upper_bound)
      .add(BoolGetDatum(detail.converged));
  if (detail.place) {
    row.add(center_datum(fcinfo, *detail.place, group))
        .add_number(detail.place->radius)
        .add(outline_datum(fcinfo, *detail.place, group))
        .add_number(detail.place->length);
  } else {
    row.add_nulls(3).add_number(0);
  }
  return row.add(Int64GetDatum(detail.segments)).to_datum(CallSite::of(fcinfo).result_type(fcinfo));
}

const char* bracket_hint(const Options& options, bool out_of_effort) {
  if (options.method == Method::quadtree) return "Use the default, method=certified.";
  if (!out_of_effort) {
    return "The answer depends on the last digits of the coordinates, so more effort will not "
           "help. Move a radius limit slightly, or set a min_radius.";
  }
  return psprintf("Raise the option effort, as in 'effort=%g', or allow a wider tolerance.",
                  std::min(options.effort * 10, 1e6));
}

const char* undecided_message(double limit, double lower_bound, double upper_bound) {
  return psprintf(
      "could not decide whether congestion is above %.9g: it lies between %.9g and %.9g", limit,
      lower_bound, upper_bound);
}

void warn_of_open_rank(const OpenRank& open, std::span<const Hotspot> hotspots,
                       const Options& options) {
  const bool has_row = open.rank <= hotspots.size();
  const Point<3>& place = has_row ? hotspots[open.rank - 1].place.center : open.open_at;
  ereport(WARNING,
          errmsg("hotspot of rank %zu at %s did not converge: its congestion lies between %.9g "
                 "and %.9g",
                 open.rank, point_text(place, options), open.lower_bound, open.upper_bound),
          has_row ? errdetail("A worse place may lie near %s.", point_text(open.open_at, options))
                  : errdetail("The list ends before this rank, and may lack a place there."),
          errhint("%s", bracket_hint(options, open.out_of_effort)));
}

void warn_if_only_points(const Census& census, bool geography) {
  if (!census.only_points()) return;
  ereport(WARNING, errmsg("input holds only points, which have no length"),
          errhint("Join them into tracks first, as in: SELECT ST_Congestion(track) FROM "
                  "(SELECT %s AS track FROM fixes GROUP BY vehicle) tracks",
                  geography ? "ST_MakeLine(geog::geometry ORDER BY time)::geography"
                            : "ST_MakeLine(geom ORDER BY time)"));
}

}  // namespace congestion::pg
