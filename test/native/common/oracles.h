// The congestion by brute force.
#pragma once

#include <limits>
#include <vector>

#include "common/generators.h"
#include "common/reference.h"

namespace congestion::test {

// Which regions count, in a Scene's units.
struct Rules {
  Real min_radius = 0;
  Real max_radius = std::numeric_limits<Real>::infinity();
  std::vector<Ball> keep_clear;  // a region may touch these, and not overlap them

  [[nodiscard]] bool is_clear(const Scene& scene, const Ball& ball, Real slack = 0) const;
};

struct Found {
  Real congestion = 0;
  Ball ball{};
};

std::ostream& operator<<(std::ostream& out, const Found& found);

// The best square in the plane, in O(n^4) time. The length inside is piecewise linear in (x, y, r),
// so its ratio to r peaks where three of the planes meet on which a side touches an endpoint, a
// corner touches a segment, or a rule binds. Rounding can only lower the result, by about 1e-13 on
// small integers.
Found best_square(const Scene& scene, const Rules& rules = {});

// A good region of any shape, by random search and hill climbing from `starts` places, and from
// `hints`. Its congestion is never above the true one.
Found climb(const Scene& scene, const Rules& rules, int starts, const std::vector<Ball>& hints,
            Dice& dice);

}  // namespace congestion::test
