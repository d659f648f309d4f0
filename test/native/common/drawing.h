// Test input, and the five ways to measure it.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdlib>
#include <ostream>
#include <string>
#include <vector>

#include "geometry/point.h"

namespace congestion::test {

// Z is 0 in two dimensions. For geography, X and Y are longitude and latitude.
using Vertex = Point<3>;
using Drawing = std::vector<std::vector<Vertex>>;

struct Mode {
  const char* name;
  std::size_t dims;
  bool round;
  bool geography;
  double factor;           // the estimator's, with default settings and an exact load
  bool is_sifted = false;  // Request::measure goes through the sieve
};

inline constexpr Mode kSquares{"squares", 2, false, false, 10.3};
inline constexpr Mode kDisks{"disks", 2, true, false, 12};
inline constexpr Mode kCubes{"cubes", 3, false, false, 15.2};
inline constexpr Mode kBalls{"balls", 3, true, false, 21.1};
inline constexpr Mode kCaps{"caps", 2, true, true, 143};
inline constexpr std::array kModes{kSquares, kDisks, kCubes, kBalls, kCaps};

inline constexpr Mode kSiftedSquares{"sifted_squares", 2, false, false, 0, true};
inline constexpr Mode kSiftedDisks{"sifted_disks", 2, true, false, 0, true};
inline constexpr Mode kSiftedCaps{"sifted_caps", 2, true, true, 0, true};
inline constexpr std::array kSiftedModes{kSiftedSquares, kSiftedDisks, kSiftedCaps};

inline std::ostream& operator<<(std::ostream& out, const Mode& mode) { return out << mode.name; }

// From and to the coordinates of WKT: "(0 0,1 0),(2 2 5,3 3 5)".
Drawing draw(const std::string& text);
std::string to_text(const Drawing& drawing);

template <class F>
Drawing mapped(Drawing drawing, F map) {
  for (auto& line : drawing) {
    for (Vertex& vertex : line) vertex = map(vertex);
  }
  return drawing;
}

// Calls visit(a, b) for each pair of consecutive vertices that differ.
template <class F>
void for_each_edge(const Drawing& drawing, F visit) {
  for (const auto& line : drawing) {
    for (std::size_t i = 1; i < line.size(); ++i) {
      if (line[i - 1] != line[i]) visit(line[i - 1], line[i]);
    }
  }
}

// Counts and sizes are divided by this, which is THINNING in the environment. Quick runs set it,
// and so do slow builds: with sanitizers, or on ARM, where long double is done in software.
inline const int kThinning = [] {
  const char* text = std::getenv("THINNING");
  return text == nullptr ? 1 : std::max(1, std::atoi(text));
}();

struct ExactCase {
  int id;
  double congestion;  // of squares, to 12 decimals
  Drawing drawing;
};

// The rows of test/data/exact.tsv, thinned.
std::vector<ExactCase> exact_cases();

}  // namespace congestion::test
