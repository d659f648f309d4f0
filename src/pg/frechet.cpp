// ST_ContinuousFrechet and ST_FrechetWithin. Neither is STRICT, because NULL options mean the
// defaults.
#include <array>
#include <cmath>
#include <optional>

#include "ewkb/track_reader.h"
#include "frechet/frechet.h"

#include "pg/arguments.h"
#include "pg/boundary.h"
#include "pg/call_site.h"
#include "pg/units.h"

namespace congestion::pg {
namespace {

constexpr const char* kEffortHint =
    "Raise the option effort or tolerance, or first remove stops with ST_Untangle.";

struct Request {
  FrechetOptions options;
  std::array<Lines, 2> lines;
  std::size_t bytes;
};

Request read_request(FunctionCallInfo fcinfo) {
  CallSite& site = CallSite::of(fcinfo);
  const bool geography = site.source(0).geography();
  const std::string_view options_text = text_argument(fcinfo, PG_NARGS() - 1);
  Request request{};
  request.options =
      guarded([&](Tracker&) { return parse_frechet_options(options_text, geography); });
  std::array<std::int32_t, 2> srids{};
  for (const int i : {0, 1}) {
    bytea* ewkb = site.source(0).ewkb_of(PG_GETARG_DATUM(i));
    const Track track = guarded([&](Tracker& tracker) {
      ContextArena arena;
      tracker.charge(request.bytes);
      return read_track(bytes_of(ewkb), true, arena, tracker);
    });
    pfree(ewkb);
    request.bytes += track.bytes;
    request.lines[i] = track.parts;
    if (track.point != nullptr) request.lines[i].lines = {track.point, 1};
    request.lines[i].geography = geography;
    if (geography) request.lines[i].sphere_radius = site.sphere_radius(track.header.srid);
    srids[i] = track.header.srid;
  }
  if (srids[0] != srids[1]) {
    raise({ERRCODE_INVALID_PARAMETER_VALUE, psprintf("mixed SRIDs: %d and %d", srids[0], srids[1]),
           "Bring the lines to one SRID with ST_Transform or ST_SetSRID."});
  }
  if (request.options.dims == 3) warn_if_heights(site, srids[0]);
  return request;
}

}  // namespace

extern "C" {

PG_FUNCTION_INFO_V1(congestion_frechet);
PGDLLEXPORT Datum congestion_frechet(PG_FUNCTION_ARGS) {
  if (PG_ARGISNULL(0) || PG_ARGISNULL(1)) PG_RETURN_NULL();
  const Request request = read_request(fcinfo);
  const std::optional<FrechetBracket> bracket = guarded([&](Tracker& tracker) {
    tracker.charge(request.bytes);
    return frechet_distance(request.lines[0], request.lines[1], request.options, tracker);
  });
  if (!bracket) PG_RETURN_NULL();
  if (bracket->out_of_effort) {
    ereport(WARNING,
            errmsg("the Frechet distance did not converge: it is between %g and %g",
                   bracket->lower_bound, bracket->upper_bound),
            errhint("%s", kEffortHint));
  }
  PG_RETURN_FLOAT8(bracket->upper_bound);
}

PG_FUNCTION_INFO_V1(congestion_frechet_within);
PGDLLEXPORT Datum congestion_frechet_within(PG_FUNCTION_ARGS) {
  if (PG_ARGISNULL(0) || PG_ARGISNULL(1) || PG_ARGISNULL(2)) PG_RETURN_NULL();
  const double limit = PG_GETARG_FLOAT8(2);
  if (std::isnan(limit)) {
    raise({ERRCODE_INVALID_PARAMETER_VALUE, "argument \"distance\" must not be NaN",
           "Pass a length, in the geometry's units or in metres."});
  }
  const Request request = read_request(fcinfo);
  const std::optional<FrechetBracket> bracket = guarded([&](Tracker& tracker) {
    tracker.charge(request.bytes);
    return frechet_against(request.lines[0], request.lines[1], limit, request.options, tracker);
  });
  if (!bracket) PG_RETURN_NULL();
  if (bracket->lower_bound > limit) PG_RETURN_BOOL(false);
  if (bracket->upper_bound <= limit * (1 + request.options.tolerance)) PG_RETURN_BOOL(true);
  ereport(
      WARNING,
      errmsg("could not decide whether the Frechet distance is within %g: it is between %g and %g",
             limit, bracket->lower_bound, bracket->upper_bound),
      errhint("%s", kEffortHint));
  PG_RETURN_NULL();
}

}  // extern "C"

}  // namespace congestion::pg
