// The options string of the functions that measure congestion.
#pragma once

#include <string_view>

#include "congestion/estimator/estimator.h"
#include "congestion/search/state/devices.h"
#include "congestion/sieve/sizes.h"
#include "geometry/point.h"
#include "options/reader.h"

namespace congestion {

enum class Shape { square, disk };
enum class Method { certified, quadtree };

struct Options {
  double tolerance = 0.01;
  double min_radius = 0;  // in the input's units; metres for geography
  double max_radius = kInfinity;
  Shape shape = Shape::square;  // always disk for geography
  int dims = 2;
  Method method = Method::certified;
  double effort = 1;
  EstimatorSettings estimator;
  bool skip_nonfinite = false;
  double spacing = 0;  // between hotspots, in the unit of the radii
  // No key sets these.
  Devices devices{};
  SieveSizes sieve{};

  // Whether a large input is read in blocks. Otherwise it must fit in memory.
  [[nodiscard]] bool can_sieve() const { return dims == 2 && method == Method::certified; }
};

bool operator==(const Options& a, const Options& b);

enum class OptionsFor { congestion, hotspots };

// Throws Error for an unknown key, a bad value or a combination that is not supported.
Options parse_options(std::string_view text, bool geography,
                      OptionsFor use = OptionsFor::congestion);

}  // namespace congestion
