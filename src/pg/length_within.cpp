// ST_LengthWithin. It is not STRICT, because NULL options mean the defaults.
#include <cmath>
#include <string>

#include "congestion/congestion.h"
#include "support/error.h"

#include "pg/arguments.h"
#include "pg/boundary.h"
#include "pg/call_site.h"

namespace congestion::pg {
namespace {

[[noreturn]] void refuse(const std::string& message) {
  throw Error(ErrorKind::invalid_input, message,
              "Pass the center and radius of a congestion_detail or a hotspot, or your own in the "
              "SRID of the lines.");
}

Point<3> read_center(Bytes ewkb, std::int32_t srid, bool geography, bool with_z) {
  Cursor cursor(ewkb, "EWKB");
  const ewkb::Part part = ewkb::read_part(cursor);
  if (part.type != ewkb::kPoint) refuse(R"(argument "center" must be a POINT)");
  // As in a cast to geography, a point without an SRID is longitude and latitude.
  if (part.srid != srid && !(geography && part.srid == 0)) {
    refuse("the lines have SRID " + std::to_string(srid) + ", but the center has SRID " +
           std::to_string(part.srid));
  }
  const auto [x, y, z, m] = ewkb::VertexArray(cursor, part, 1)[0];
  if (!std::isfinite(x) || !std::isfinite(y) || (with_z && !std::isfinite(z))) {
    refuse(R"(argument "center" must not be empty, NaN or infinite)");
  }
  if (geography && std::abs(y) > 90) refuse("the center's latitude must be from -90 to 90");
  return {x, y, with_z ? z : 0};
}

}  // namespace

extern "C" {

PG_FUNCTION_INFO_V1(congestion_length_within);
PGDLLEXPORT Datum congestion_length_within(PG_FUNCTION_ARGS) {
  if (PG_ARGISNULL(0) || PG_ARGISNULL(1) || PG_ARGISNULL(2)) PG_RETURN_NULL();
  CallSite& site = CallSite::of(fcinfo);
  site.use_options_for(OptionsFor::hotspots);
  const bool geography = site.source(0).geography();
  const Options& options = site.options(text_argument(fcinfo, 3), geography);
  const Bytes lines = bytes_of(site.source(0).ewkb_of(PG_GETARG_DATUM(0)));
  const Bytes center = bytes_of(site.ewkb_of_geometry(PG_GETARG_DATUM(1)));
  const double radius = PG_GETARG_FLOAT8(2);
  const auto srid = [&](Tracker&) { return read_ewkb_header(lines).srid; };
  const double sphere_radius = geography ? site.sphere_radius(guarded(srid)) : 0;
  PG_RETURN_FLOAT8(guarded([&](Tracker& tracker) {
    if (!std::isfinite(radius) || radius < 0) {
      refuse(R"(argument "radius" must be finite and not negative)");
    }
    const Region<3> region{read_center(center, srid(tracker), geography, options.dims == 3),
                           radius};
    return length_within(lines, sphere_radius, region, options, tracker);
  }));
}

}  // extern "C"

}  // namespace congestion::pg
