// The functions of one value. None is STRICT, because NULL options mean the defaults.
#include <algorithm>
#include <cmath>
#include <span>

#include "congestion/congestion.h"
#include "congestion/group.h"

#include "pg/arguments.h"
#include "pg/boundary.h"
#include "pg/call_site.h"
#include "pg/results.h"
#include "pg/units.h"

namespace congestion::pg {
namespace {

// The first argument holds the lines and the last the options.
const Group& read_arguments(FunctionCallInfo fcinfo, Group::Use use = Group::Use::value) {
  return *add_value(fcinfo, 0, PG_GETARG_DATUM(0), nullptr, text_argument(fcinfo, PG_NARGS() - 1),
                    use, CurrentMemoryContext);
}

// Hotspots in PostgreSQL's memory, which an error frees.
struct HotspotList {
  std::span<const Hotspot> ranked;
  std::span<const OpenRank> open_ranks;
};

}  // namespace

extern "C" {

PG_FUNCTION_INFO_V1(congestion_packedness);
PGDLLEXPORT Datum congestion_packedness(PG_FUNCTION_ARGS) {
  if (PG_ARGISNULL(0)) PG_RETURN_NULL();
  return congestion_datum(fcinfo, read_arguments(fcinfo));
}

PG_FUNCTION_INFO_V1(congestion_packedness_detail);
PGDLLEXPORT Datum congestion_packedness_detail(PG_FUNCTION_ARGS) {
  if (PG_ARGISNULL(0)) PG_RETURN_NULL();
  return detail_datum(fcinfo, read_arguments(fcinfo));
}

PG_FUNCTION_INFO_V1(congestion_is_packed);
PGDLLEXPORT Datum congestion_is_packed(PG_FUNCTION_ARGS) {
  if (PG_ARGISNULL(0) || PG_ARGISNULL(1)) PG_RETURN_NULL();
  const double limit = limit_argument(fcinfo, 1, "c");
  const Group& group = read_arguments(fcinfo);
  const Options& options = options_of(fcinfo, group);
  const Verdict verdict = with_lines(fcinfo, group, [&](const Lines& lines, Tracker& tracker) {
    return is_packed(lines, limit, options, tracker);
  });
  if (verdict.packed) PG_RETURN_BOOL(*verdict.packed);
  ereport(WARNING, errmsg("%s", undecided_message(limit, verdict.lower_bound, verdict.upper_bound)),
          errhint("%s", bracket_hint(options, verdict.out_of_effort)));
  PG_RETURN_NULL();
}

PG_FUNCTION_INFO_V1(congestion_hotspots);
PGDLLEXPORT Datum congestion_hotspots(PG_FUNCTION_ARGS) {
  const ReturnSetInfo& rows = begin_rows(fcinfo);
  if (PG_ARGISNULL(0) || PG_ARGISNULL(1) || PG_ARGISNULL(2)) PG_RETURN_VOID();
  const int max_count = PG_GETARG_INT32(1);
  if (max_count < 0) {
    raise({ERRCODE_INVALID_PARAMETER_VALUE, "argument \"max_count\" must not be negative",
           "Pass the number of places to find."});
  }
  const double min_congestion = std::max(limit_argument(fcinfo, 2, "min_congestion"), 0.0);
  CallSite& site = CallSite::of(fcinfo);
  site.use_options_for(OptionsFor::hotspots);
  const Group* input = site.is_array(0) ? array_argument(fcinfo, 0, text_argument(fcinfo, 3))
                                        : &read_arguments(fcinfo, Group::Use::value_with_m);
  if (input == nullptr) PG_RETURN_VOID();
  const Group& group = *input;
  if (site.is_array(0)) warn_if_only_points(group.census(), group.kind().geography);
  const Options& options = options_of(fcinfo, group);

  const HotspotList hotspots = with_lines(fcinfo, group, [&](const Lines& lines, Tracker& tracker) {
    const Hotspots found = find_hotspots(lines, max_count, min_congestion, options, tracker);
    ContextArena arena;
    return HotspotList{arena.keep(found.ranked), arena.keep(found.open_ranks)};
  });
  for (const OpenRank& open : hotspots.open_ranks) {
    warn_of_open_rank(open, hotspots.ranked, options);
  }
  int rank = 0;
  append_rows(rows, hotspots.ranked, [&](Row& row, const Hotspot& hotspot) {
    row.add(Int32GetDatum(++rank))
        .add_number(hotspot.place.congestion)
        .add(center_datum(fcinfo, hotspot.place, group))
        .add_number(hotspot.place.radius)
        .add(outline_datum(fcinfo, hotspot.place, group))
        .add_number(hotspot.place.length);
    if (!std::isnan(hotspot.m_min)) row.add_number(hotspot.m_min).add_number(hotspot.m_max);
  });
  PG_RETURN_VOID();
}

}  // extern "C"

}  // namespace congestion::pg
