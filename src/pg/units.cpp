#include <algorithm>

#include "pg/units.h"

namespace congestion::pg {
namespace {

// Ten degrees are over 1,000 km. From one degree, a length is suspect if it dwarfs the lines.
constexpr double kNeverDegrees = 10;
constexpr double kDwarfing = 10;

// `extent` gives the size of the lines, which may take a reading of them.
template <class Extent>
void warn_if_metres(CallSite& site, std::int32_t srid, double length, Extent extent) {
  if (length < 1 || site.has_warned(Warning::degrees) || site.units(srid) != Units::degrees) return;
  if (length < kNeverDegrees) {
    const double size = guarded(extent);
    if (size == 0 || length < kDwarfing * size) return;
  }
  site.take_turn(Warning::degrees);
  ereport(WARNING,
          errmsg("geometry in SRID %d is in degrees, so the length %g is %g degrees", srid, length,
                 length),
          errhint("For metres, cast it to geography or project it with ST_Transform."));
}

double greater_radius(double min_radius, double max_radius) {
  return max_radius < kInfinity ? max_radius : min_radius;
}

}  // namespace

void warn_if_metres(CallSite& site, const Group& group, double length) {
  if (group.kind().geography) return;
  warn_if_metres(site, group.kind().srid, length,
                 [&](Tracker& tracker) { return group.extent(tracker); });
}

void warn_if_heights(CallSite& site, std::int32_t srid) {
  if (site.units(srid) != Units::degrees || !site.take_turn(Warning::heights)) return;
  ereport(WARNING, errmsg("geometry in SRID %d is in degrees, but dims=3 adds Z to them", srid),
          errhint("Project it with ST_Transform, so that X, Y and Z have one unit."));
}

double settle_units(CallSite& site, const Group& group) {
  const Options& given = site.options(group.options_text(), group.kind().geography);
  warn_if_metres(site, group,
                 std::max(greater_radius(given.min_radius, given.max_radius), given.spacing));
  if (given.dims == 3) warn_if_heights(site, group.kind().srid);
  return site.sphere_radius(group);
}

bool radii_could_be_degrees(const TangleOptions& options) {
  return options.has_both_radii && options.min_radius < 1 &&
         greater_radius(options.min_radius, options.max_radius) < kNeverDegrees;
}

void settle_track_units(CallSite& site, std::int32_t srid, const Box<2>& box,
                        TangleOptions& options) {
  const Units units = site.units(srid);
  options.in_degrees = units == Units::degrees;
  if (options.has_both_radii) {
    return warn_if_metres(site, srid, greater_radius(options.min_radius, options.max_radius),
                          [&](Tracker&) { return box.empty() ? 0 : max_norm(box.high - box.low); });
  }
  const char* hint =
      "Cast it to geography, or give both min_radius and max_radius in its own units.";
  if (options.in_degrees) {
    raise({ERRCODE_INVALID_PARAMETER_VALUE,
           psprintf("geometry in SRID %d is in degrees, but the default radii are metres", srid),
           hint});
  }
  const bool could_be_degrees =
      std::max(-box.low[0], box.high[0]) <= 180 && std::max(-box.low[1], box.high[1]) <= 90;
  if (units == Units::unknown && could_be_degrees && site.take_turn(Warning::degrees)) {
    ereport(WARNING,
            errmsg("geometry has %s and could be in degrees, but the default radii are metres",
                   srid == 0 ? "no SRID" : psprintf("the unknown SRID %d", srid)),
            errhint("%s", hint));
  }
}

}  // namespace congestion::pg
