// Any doubles as two lines: the distance is a bracket that the predicate agrees with.
#include <array>
#include <cassert>
#include <cmath>
#include <cstdint>
#include <vector>

#include "ewkb/cursor.h"
#include "frechet/frechet.h"
#include "support/error.h"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) try {
  using namespace congestion;
  if (size < 2) return 0;
  const bool geography = (data[0] & 1U) != 0;
  const bool small = (data[0] & 2U) != 0;  // whole numbers, which often repeat and line up
  const std::size_t dims = !geography && (data[0] & 4U) != 0 ? 3 : 2;
  std::vector<double> numbers;
  for (std::size_t i = 2; i + sizeof(double) <= size; i += small ? 1 : sizeof(double)) {
    numbers.push_back(small ? static_cast<std::int8_t>(data[i]) / ((data[0] & 8U) != 0 ? 1e3 : 1)
                            : load<double>(reinterpret_cast<const std::byte*>(data + i)));
  }
  const std::size_t count = numbers.size() / dims;
  const std::size_t split = data[1] % (count + 1);
  const std::array lines{Line{numbers.data(), split},
                         Line{numbers.data() + split * dims, count - split}};
  const Lines a{.lines = {lines.data(), 1}, .dims = dims, .geography = geography};
  const Lines b{.lines = {&lines[1], 1}, .dims = dims, .geography = geography};
  const FrechetOptions options{.tolerance = std::array{1e-6, 0.01, 0.3, 10.0}[data[0] >> 6U],
                               .dims = static_cast<int>(dims),
                               .effort = 1e-4,
                               .skip_nonfinite = true};

  Tracker tracker(200'000);
  const auto bracket = frechet_distance(a, b, options, tracker);
  if (!bracket) return 0;
  assert(bracket->lower_bound <= bracket->upper_bound);
  // Below that, the result is too coarse a double to be handed back.
  if (bracket->upper_bound < 1e-300) return 0;
  const auto verdict = frechet_against(a, b, bracket->upper_bound, options, tracker);
  assert(verdict && verdict->lower_bound <= bracket->upper_bound);
  return 0;
} catch (const congestion::Error&) {
  return 0;
}
