#include "frechet/options.h"

#include <array>

#include "options/keys.h"

namespace congestion {

FrechetOptions parse_frechet_options(std::string_view text, bool geography) {
  using namespace option;
  static constexpr std::array kKeys{kToleranceKey<FrechetOptions>, kDimsKey<FrechetOptions>,
                                    kEffortKey<FrechetOptions>, kNonfiniteKey<FrechetOptions>};
  FrechetOptions options;
  read<FrechetOptions>(text, kKeys, options);
  if (geography && options.dims == 3) {
    refuse("dims=3 is not supported for geography; project the data with ST_Transform",
           "Geography lies on the sphere. For three dimensions, pass "
           "ST_Transform(geog::geometry, srid).");
  }
  return options;
}

}  // namespace congestion
