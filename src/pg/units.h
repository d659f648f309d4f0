// Lengths in the wrong unit would give nonsense without any error. These warn once in a query.
#pragma once

#include <cstdint>

#include "congestion/group.h"
#include "tangles/options.h"

#include "pg/boundary.h"
#include "pg/call_site.h"

namespace congestion::pg {

// Warns of a `length` that can hardly be meant as degrees, where the group is in those.
void warn_if_metres(CallSite& site, const Group& group, double length);

// For geometry that is measured with its Z: warns if that is added to degrees.
void warn_if_heights(CallSite& site, std::int32_t srid);

// Comes before measuring a group: warns of suspect lengths, and returns its sphere's radius.
double settle_units(CallSite& site, const Group& group);

// For planar geometry. Refuses degrees with the default radii of tangles, which are metres. Warns
// of what could be degrees and of radii that look like metres, and tells `options` whether it is.
void settle_track_units(CallSite& site, std::int32_t srid, const Box<2>& box,
                        TangleOptions& options);

// Whether both radii are given, and are too small to be meant as metres.
bool radii_could_be_degrees(const TangleOptions& options);

// Returns body(Lines, Tracker&) for the group's lines, or raises what it threw.
template <class Body>
auto with_lines(FunctionCallInfo fcinfo, const Group& group, Body body) {
  const double sphere_radius = settle_units(CallSite::of(fcinfo), group);
  return guarded([&](Tracker& tracker) {
    return body(GroupLines(group, tracker).lines(sphere_radius), tracker);
  });
}

}  // namespace congestion::pg
