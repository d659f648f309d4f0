// Whatever parses is within the stated limits, and means the same in another spelling.
#include <cassert>
#include <cmath>
#include <cstdint>
#include <string>

#include "congestion/options.h"
#include "frechet/options.h"
#include "support/error.h"
#include "tangles/options.h"

namespace congestion {
namespace {

void check(std::string text, bool geography) {
  Options options;
  try {
    options = parse_options(text, geography);
  } catch (const Error&) {
    return;
  }
  assert(options.tolerance >= 1e-6 && options.tolerance <= 10);
  assert(options.min_radius >= 0 && std::isfinite(options.min_radius));
  assert(options.max_radius > 0 && options.max_radius >= options.min_radius);
  assert(options.dims == 2 || (options.dims == 3 && !geography));
  assert(options.shape == Shape::disk || !geography);
  assert(options.effort > 0 && options.effort <= 1e6);
  assert(options.estimator.trees >= 1 && options.estimator.trees <= 32);
  assert(options.estimator.alpha >= 1 && options.estimator.alpha <= 64);
  for (char& letter : text) {
    if (letter >= 'a' && letter <= 'z') letter = static_cast<char>(letter - 'a' + 'A');
    if (letter == ',') letter = ';';
  }
  assert(parse_options(text, geography) == options);
}

void check_for_frechet(const std::string& text, bool geography) {
  try {
    const FrechetOptions options = parse_frechet_options(text, geography);
    assert(options.tolerance >= 1e-6 && options.tolerance <= 10);
    assert(options.dims == 2 || (options.dims == 3 && !geography));
    assert(options.effort > 0 && options.effort <= 1e6);
  } catch (const Error&) {
    return;
  }
}

void check_for_tangles(const std::string& text) {
  try {
    const TangleOptions options = parse_tangle_options(text);
    assert(options.min_radius > 0 && std::isfinite(options.min_radius));
    assert(options.max_radius >= options.min_radius);
    assert(options.min_duration > 0 && options.max_speed > 0 && options.kinds != 0);
  } catch (const Error&) {
    return;
  }
}

}  // namespace
}  // namespace congestion

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  for (const bool geography : {false, true}) {
    congestion::check({data, data + size}, geography);
    congestion::check_for_frechet({data, data + size}, geography);
  }
  congestion::check_for_tangles({data, data + size});
  return 0;
}
