#include "pg/track_units.h"

namespace congestion::pg {

void settle_track_units(CallSite& site, std::int32_t srid, bool could_be_degrees,
                        TangleOptions& options) {
  const Units units = site.units(srid);
  options.in_degrees = units == Units::degrees;
  if (options.has_both_radii) return;
  const char* hint =
      "Cast it to geography, or give both min_radius and max_radius in its own units.";
  if (options.in_degrees) {
    raise({ERRCODE_INVALID_PARAMETER_VALUE,
           psprintf("geometry in SRID %d is in degrees, but the default radii are metres", srid),
           hint});
  }
  if (units == Units::unknown && could_be_degrees && site.take_turn(Warning::degrees)) {
    ereport(WARNING,
            errmsg("geometry has %s and could be in degrees, but the default radii are metres",
                   srid == 0 ? "no SRID" : psprintf("the unknown SRID %d", srid)),
            errhint("%s", hint));
  }
}

}  // namespace congestion::pg
