// The Fréchet distance, against a plain Alt and Godau, GEOS, and closed forms.
#include "frechet/frechet.h"

#include <geos_c.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <vector>

#include "common/front_door.h"
#include "common/property.h"

namespace congestion::test {
namespace {

using Polyline = std::vector<Vertex>;
using Positions = std::vector<Vector>;

// The shares of ab within `radius` of the point, in space.
Range free_range(const Vector& point, const Vector& a, const Vector& b, Real radius) {
  Real square = 0;
  Real along = 0;
  for (std::size_t k = 0; k < 3; ++k) {
    square += (b[k] - a[k]) * (b[k] - a[k]);
    along += (point[k] - a[k]) * (b[k] - a[k]);
  }
  const Real foot = square > 0 ? along / square : 0;
  Real room = radius * radius;
  for (std::size_t k = 0; k < 3; ++k) room -= std::pow(a[k] + foot * (b[k] - a[k]) - point[k], 2);
  if (room < 0) return {1, 0};
  const Real half = square > 0 ? std::sqrt(room / square) : 1;
  return {std::max<Real>(0, foot - half), std::min<Real>(1, foot + half)};
}

// Every cell of the free space, with no shortcut.
bool is_within(const Positions& p, const Positions& q, Real radius) {
  const auto is_open = [](const Range& range) { return range.low <= range.high; };
  const auto touch = [&](const Vector& a, const Vector& b) {
    return is_open(free_range(a, b, b, radius));
  };
  if (!touch(p[0], q[0]) || !touch(p.back(), q.back())) return false;
  std::vector<Range> bottom(q.size() - 1, {1, 0});
  bottom[0] = {0, 0};
  bool is_reached = false;
  for (std::size_t i = 0; i + 1 < p.size(); ++i) {
    Range left{1, 0};
    for (std::size_t j = 0; j + 1 < q.size(); ++j) {
      is_reached = is_open(left) || is_open(bottom[j]);
      if (!is_reached) continue;
      Range top = free_range(p[i + 1], q[j], q[j + 1], radius);
      Range right = free_range(q[j + 1], p[i], p[i + 1], radius);
      if (!is_open(left)) top.low = std::max(top.low, bottom[j].low);
      if (!is_open(bottom[j])) right.low = std::max(right.low, left.low);
      bottom[j] = top;
      left = right;
    }
  }
  return is_reached;
}

// Arcs are drawn as chords of at most `step`.
Positions positions_of(const Polyline& line, const Scene& scene, Real step) {
  Positions positions{scene.position(line[0])};
  for (const Vertex& vertex : line) {
    const Vector from = positions.back();
    const Vector to = scene.position(vertex);
    const int parts =
        scene.mode.geography ? static_cast<int>(2 * scene.distance(from, to) / step) + 1 : 1;
    for (int i = 1; i < parts; ++i) {
      positions.push_back(normalized(along(from, to, Real(i) / parts)));
    }
    positions.push_back(to);
  }
  return positions;
}

std::optional<FrechetBracket> bracket_of(const Polyline& a, const Polyline& b, const Mode& mode,
                                         const std::string& options = "", double limit = NAN) {
  FrechetOptions parsed = parse_frechet_options(options, mode.geography);
  parsed.dims = static_cast<int>(mode.dims);
  const Request first({a}, mode);
  const Request second({b}, mode);
  Tracker tracker;
  return std::isnan(limit) ? frechet_distance(first.lines, second.lines, parsed, tracker)
                           : frechet_against(first.lines, second.lines, limit, parsed, tracker);
}

double distance_of(const Polyline& a, const Polyline& b, const Mode& mode,
                   const std::string& options = "") {
  const FrechetBracket bracket = bracket_of(a, b, mode, options).value();
  EXPECT_FALSE(bracket.out_of_effort);
  return bracket.upper_bound;
}

// A walk of up to 40 vertices, on a lattice or not; and another, or a noisy, resampled copy.
Drawing two_lines(const Mode& mode, Dice& dice) {
  const bool on_lattice = dice.one_in(3);
  const double step = mode.geography ? dice.magnitude(1e-4, 3) : 1;
  const Vertex origin =
      mode.geography ? Vertex{dice.pick(std::array{0.0, 180.0, 33.0}), dice.uniform(-60, 60), 0}
                     : Vertex{};
  const auto walk = [&] {
    Polyline line{origin};
    const Vertex drift = dice.point(mode.dims, on_lattice ? 0 : dice.between(0, 2) / 2.0);
    for (int i = dice.between(0, mode.geography ? 12 : 40); i > 0; --i) {
      Vertex move = dice.point(mode.dims, on_lattice ? 2 : 1);
      if (on_lattice) move = make_point<3>([&](std::size_t k) { return std::round(move[k]); });
      line.push_back(line.back() + (move + drift) * step);
      line.back()[1] = std::clamp(line.back()[1], -89.0, 89.0);
    }
    return line;
  };
  Drawing lines{walk(), walk()};
  if (dice.one_in(2)) {
    const double noise = step * dice.magnitude(1e-3, 1);
    lines[1] = {lines[0][0]};
    for (std::size_t i = 1; i < lines[0].size(); ++i) {
      for (int parts = dice.between(0, 3), k = 1; k <= parts; ++k) {
        const Vertex on = lines[0][i - 1] + (lines[0][i] - lines[0][i - 1]) * (1.0 * k / parts);
        lines[1].push_back(on + dice.point(mode.dims, std::min(noise, 1.0)));
      }
    }
    lines[1].push_back(lines[0].back());
  }
  if (mode.geography && dice.one_in(8)) {  // far away, up to the other side of the globe
    const double turn = dice.one_in(2) ? 180 : dice.uniform(20, 180);
    for (Vertex& vertex : lines[1]) vertex = {vertex[0] + turn, -vertex[1], 0};
  }
  return lines;
}

class Frechet : public InEachMode {};
INSTANTIATE_TEST_SUITE_P(, Frechet, testing::Values(kDisks, kBalls, kCaps),
                         testing::PrintToStringParamName());

TEST_P(Frechet, AgreesWithAltAndGodau) {
  const Mode& mode = GetParam();
  for_all(mode.geography ? 150 : 400, two_lines, mode, [&](const Drawing& lines, Dice& dice) {
    if (lines.size() != 2 || lines[0].empty() || lines[1].empty()) return;
    const double tolerance = dice.pick(std::array{1e-6, 1e-3, 0.01, 0.01, 2.0});
    const std::string options =
        "tolerance=" + std::to_string(mode.geography ? std::max(tolerance, 1e-4) : tolerance);
    const double value = distance_of(lines[0], lines[1], mode, options);
    EXPECT_EQ(distance_of(lines[1], lines[0], mode, options), value);

    const Scene scene(lines, mode);
    const Real own = value / scene.unit();
    const Real least = own / (1 + parse_frechet_options(options, false).tolerance);
    const Real step = std::max<Real>(std::sqrt(own) / 16, 1e-5);
    const Real slack = mode.geography ? step * step / 4 + 1e-12 : 1e-10;
    const auto chord = [&](Real angle) { return mode.geography ? 2 * std::sin(angle / 2) : angle; };
    const Positions p = positions_of(lines[0], scene, step);
    const Positions q = positions_of(lines[1], scene, step);
    if (p.size() * q.size() > 400000) return;
    EXPECT_TRUE(is_within(p, q, chord(own) + slack));
    EXPECT_FALSE(chord(least) > slack && is_within(p, q, chord(least) - slack));

    const FrechetBracket above = bracket_of(lines[0], lines[1], mode, options, value).value();
    EXPECT_LE(above.lower_bound, value);
    EXPECT_LE(above.upper_bound, value * (1 + parse_frechet_options(options, false).tolerance));
    const double low = static_cast<double>(least * least / own * scene.unit()) * (1 - 1e-9) - 1e-5;
    if (value > 0 && low > 0) {
      EXPECT_GT(bracket_of(lines[0], lines[1], mode, options, low).value().lower_bound, low);
    }
  });
}

TEST(FrechetInThePlane, LiesBetweenHausdorffAndTheDiscreteDistance) {
  GEOSContextHandle_t geos = GEOS_init_r();
  for_all(300, two_lines, kDisks, [&](const Drawing& lines, Dice&) {
    if (lines.size() != 2 || lines[0].size() < 2 || lines[1].size() < 2) return;
    const auto line_of = [&](const Polyline& line) {
      return GEOSGeom_createLineString_r(
          geos, GEOSCoordSeq_copyFromBuffer_r(geos, line[0].data(), line.size(), 1, 0));
    };
    GEOSGeometry* a = line_of(lines[0]);
    GEOSGeometry* b = line_of(lines[1]);
    double hausdorff = 0;
    double discrete = 0;
    EXPECT_EQ(GEOSHausdorffDistance_r(geos, a, b, &hausdorff), 1);
    EXPECT_EQ(GEOSFrechetDistance_r(geos, a, b, &discrete), 1);
    GEOSGeom_destroy_r(geos, a);
    GEOSGeom_destroy_r(geos, b);
    // GEOS leaves the two starts out of its discrete distance.
    discrete = std::max(discrete, norm(lines[0][0] - lines[1][0]));
    const double value = distance_of(lines[0], lines[1], kDisks);
    EXPECT_GE(value + 1e-10, hausdorff);
    EXPECT_LE(value, discrete * 1.01 + 1e-10);
  });
  GEOS_finish_r(geos);
}

TEST_P(Frechet, IsZeroForTheSameLineWithMoreVertices) {
  const Mode& mode = GetParam();
  for_all(100, two_lines, mode, [&](const Drawing& lines, Dice& dice) {
    const Polyline& line = lines[0];
    if (line.empty()) return;
    const Scene scene(lines, mode);
    Polyline finer{line[0]};
    for (std::size_t i = 1; i < line.size(); ++i) {
      const Vector on =
          along(scene.position(line[i - 1]), scene.position(line[i]), dice.uniform(0, 1));
      constexpr Real kDegrees = 180 / std::numbers::pi_v<Real>;
      const Vector place = mode.geography
                               ? Vector{std::atan2(on[1], on[0]) * kDegrees,
                                        std::atan2(on[2], std::hypot(on[0], on[1])) * kDegrees, 0}
                               : on;
      finer.push_back(make_point<3>([&](std::size_t k) { return static_cast<double>(place[k]); }));
      finer.insert(finer.end(), dice.between(1, 2), line[i]);
    }
    EXPECT_EQ(distance_of(line, line, mode), 0);
    EXPECT_EQ(distance_of(line, finer, mode), 0);
    EXPECT_EQ(bracket_of(line, finer, mode, "", 0).value().upper_bound, 0);
  });
}

// A step back of 2 in a long line of small, noisy steps: the other walker waits in the middle of
// it.
TEST_P(Frechet, WaitsForALineThatTurnsBack) {
  const double unit = GetParam().geography ? 1 / 111195.0797 : 1;
  Dice dice(1);
  Drawing lines(2);
  for (Polyline& line : lines) {
    for (int i = 0; i <= 20000 / kThinning; ++i) {
      line.push_back(Vertex{i * 0.01, dice.uniform(0, 1e-3), 0} * unit);
    }
  }
  lines[1].insert(lines[1].begin() + 1500, {Vertex{15, 0, 0} * unit, Vertex{13, 0, 0} * unit});
  EXPECT_NEAR(distance_of(lines[0], lines[1], GetParam()), 1.005, 0.00501);
  const double rounding_floor = GetParam().geography ? 3e-6 : 1e-10;
  const double fine = distance_of(lines[0], lines[1], GetParam(), "tolerance=1e-6");
  EXPECT_GE(fine, 1 - rounding_floor);
  // The noise may put the place of waiting up to 1e-3 to the side.
  EXPECT_LE(fine, std::hypot(1, 1e-3) * (1 + 1e-6) + rounding_floor);
}

TEST_P(Frechet, KeepsATrueBracketWhenEffortRunsOut) {
  Dice dice(1);
  Drawing tangles(2);
  for (Polyline& line : tangles) {
    for (int i = 0; i < 300; ++i) line.push_back(dice.point(GetParam().dims, 1));
  }
  const double value = distance_of(tangles[0], tangles[1], GetParam(), "tolerance=1e-6");
  for (const char* effort : {"effort=1e-9", "effort=1e-4", "effort=5e-4"}) {
    const FrechetBracket bracket = bracket_of(tangles[0], tangles[1], GetParam(), effort).value();
    EXPECT_TRUE(bracket.out_of_effort) << effort;
    EXPECT_LE(bracket.lower_bound, value);
    EXPECT_GE(bracket.upper_bound * (1 + 1e-6), value);
  }
}

// The walkers go round the equator in opposite ways, so at some time they are opposite. Work here
// goes with the arcs that the lines are cut into, and so with memory.
TEST(FrechetOnTheGlobe, SpendsLittleOnPlacesThatAreNearlyOpposite) {
  const Drawing lines = draw("(0 0,100 0,180 0),(0 0,0 0,-80 0,180 0)");
  Tracker tracker;
  const FrechetBracket bracket =
      frechet_distance(Request({lines[0]}, kCaps).lines, Request({lines[1]}, kCaps).lines,
                       parse_frechet_options("tolerance=1e-6", true), tracker)
          .value();
  const double half_way_round = std::numbers::pi * kEarthRadius;
  EXPECT_LE(bracket.lower_bound, half_way_round);
  EXPECT_GE(bracket.lower_bound, half_way_round * 0.99);
  EXPECT_NEAR(bracket.upper_bound, half_way_round, half_way_round * 1e-6);
  EXPECT_LT(tracker.memory_peak(), 20'000'000);
}

}  // namespace
}  // namespace congestion::test
