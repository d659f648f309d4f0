// The defaults for tangles are metres, and other units would give nonsense without any error.
#pragma once

#include <cstdint>

#include "tangles/options.h"

#include "pg/call_site.h"

namespace congestion::pg {

// For planar geometry. Refuses degrees with those defaults, warns of what could be degrees, and
// tells `options` whether it is.
void settle_track_units(CallSite& site, std::int32_t srid, bool could_be_degrees,
                        TangleOptions& options);

}  // namespace congestion::pg
