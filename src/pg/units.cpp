#include <algorithm>

#include "pg/units.h"

namespace congestion::pg {

void warn_if_metres(CallSite& site, const Group& group, double length) {
  // Ten degrees are over 1,000 km. From one degree, a length is suspect if it dwarfs the lines.
  constexpr double kNeverDegrees = 10;
  constexpr double kDwarfing = 10;
  if (group.kind().geography || site.has_warned(Warning::degrees)) return;
  if (length < 1 || site.units(group.kind().srid) != Units::degrees) return;
  if (length < kNeverDegrees) {
    const double extent = guarded([&](Tracker& tracker) { return group.extent(tracker); });
    if (extent == 0 || length < kDwarfing * extent) return;
  }
  site.take_turn(Warning::degrees);
  ereport(WARNING,
          errmsg("geometry in SRID %d is in degrees, so the length %g is %g degrees",
                 group.kind().srid, length, length),
          errhint("For metres, cast it to geography or project it with ST_Transform."));
}

void warn_if_heights(CallSite& site, std::int32_t srid) {
  if (site.units(srid) != Units::degrees || !site.take_turn(Warning::heights)) return;
  ereport(WARNING, errmsg("geometry in SRID %d is in degrees, but dims=3 adds Z to them", srid),
          errhint("Project it with ST_Transform, so that X, Y and Z have one unit."));
}

double settle_units(CallSite& site, const Group& group) {
  const Options& given = site.options(group.options_text(), group.kind().geography);
  const double max_radius = given.max_radius < kInfinity ? given.max_radius : 0;
  warn_if_metres(site, group, std::max({given.min_radius, max_radius, given.spacing}));
  if (given.dims == 3) warn_if_heights(site, group.kind().srid);
  return site.sphere_radius(group);
}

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
