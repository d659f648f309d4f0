#include "congestion/options.h"

#include <array>
#include <cmath>
#include <cstdint>
#include <limits>
#include <numbers>
#include <span>
#include <string>
#include <tuple>

#include "geometry/sphere.h"
#include "options/keys.h"

namespace congestion {
namespace {

using namespace option;

// The last is for hotspots only.
constexpr std::array<Key<Options>, 12> kKeys{{
    kToleranceKey<Options>,
    {"min_radius", "a finite number of 0 or more, or none",
     [](std::string_view value, Options& options) {
       return read_word(value, "none", 0.0, options.min_radius) ||
              read_number(value, 0.0, kLargest, options.min_radius);
     }},
    {"max_radius", "a number above 0, or none",
     [](std::string_view value, Options& options) {
       return read_word(value, "none", kInfinity, options.max_radius) ||
              read_number(value, kSmallest, kInfinity, options.max_radius);
     }},
    {"shape", "square or disk",
     [](std::string_view value, Options& options) {
       return read_word(value, "square", Shape::square, options.shape) ||
              read_word(value, "disk", Shape::disk, options.shape);
     }},
    kDimsKey<Options>,
    {"method", "certified or quadtree",
     [](std::string_view value, Options& options) {
       return read_word(value, "certified", Method::certified, options.method) ||
              read_word(value, "quadtree", Method::quadtree, options.method);
     }},
    kEffortKey<Options>,
    {"seed", "a whole number from 0 to 18446744073709551615",
     [](std::string_view value, Options& options) {
       return read_number(value, std::uint64_t{0}, std::numeric_limits<std::uint64_t>::max(),
                          options.estimator.seed);
     }},
    {"trees", "a whole number from 1 to 32",
     [](std::string_view value, Options& options) {
       return read_whole(value, 1, 32, options.estimator.trees);
     }},
    {"alpha", "a whole number from 1 to 64",
     [](std::string_view value, Options& options) {
       return read_whole(value, 1, 64, options.estimator.alpha);
     }},
    kNonfiniteKey<Options>,
    {"spacing", "a finite number of 0 or more",
     [](std::string_view value, Options& options) {
       return read_number(value, 0.0, kLargest, options.spacing);
     }},
}};

void check_combination(const Options& options, bool geography) {
  if (options.min_radius > options.max_radius) {
    refuse(R"(option "min_radius" must not be above "max_radius")",
           "Equal values give regions of one size.");
  }
  if (options.method == Method::quadtree &&
      (options.min_radius > 0 || options.max_radius < kInfinity)) {
    refuse("method=quadtree does not support min_radius or max_radius",
           "Use the default, method=certified.");
  }
  if (geography && options.min_radius / kEarthRadius > std::numbers::pi) {
    refuse(R"(option "min_radius" must be at most 20015114 for geography)",
           "That many metres reach half way round the globe.");
  }
  if (geography && (options.shape == Shape::square || options.dims == 3)) {
    refuse(std::string(options.dims == 3 ? "dims=3" : "shape=square") +
               " is not supported for geography; project the data with ST_Transform",
           "Geography is measured with disks on the sphere. For squares or three dimensions, pass "
           "ST_Transform(geog::geometry, srid).");
  }
}

}  // namespace

bool operator==(const Options& a, const Options& b) {
  const auto fields = [](const Options& o) {
    return std::tie(o.tolerance, o.min_radius, o.max_radius, o.shape, o.dims, o.method, o.effort,
                    o.estimator.seed, o.estimator.trees, o.estimator.alpha, o.skip_nonfinite,
                    o.spacing);
  };
  return fields(a) == fields(b);
}

Options parse_options(std::string_view text, bool geography, OptionsFor use) {
  Options options;
  if (geography) options.shape = Shape::disk;
  const std::span<const Key<Options>> keys(kKeys.data(),
                                           kKeys.size() - (use == OptionsFor::hotspots ? 0 : 1));
  read<Options>(text, keys, options);
  options.min_radius = std::abs(options.min_radius);  // -0 and 0 must give the same bits
  check_combination(options, geography);
  return options;
}

}  // namespace congestion
