#include "common/roads.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <numbers>
#include <sstream>
#include <vector>

namespace congestion::test {
namespace {

constexpr double kTurn = 2 * std::numbers::pi;
constexpr double kMetresPerDegree = 111'195;
// So that it fits on the globe.
constexpr double kLongestRoad = 5e6;

Vertex polar(double radius, double angle) {
  return {radius * std::cos(angle), radius * std::sin(angle), 0};
}

double normal(Dice& dice) {
  const double radius = std::sqrt(-2 * std::log(1 - dice.uniform(0, 1)));
  return radius * std::cos(dice.uniform(0, kTurn));
}

// One pass: where it is after some metres. These are asked for in rising order.
using Way = std::function<Vertex(double)>;

// Goes straight for `leg` metres at a time, and then turns as `turn` says.
Way turning(Vertex start, double heading, double leg, const std::function<double(int)>& turn) {
  return [=, legs = 0](double metres) mutable {
    while (metres > (legs + 1) * leg) {
      start = start + polar(leg, heading);
      heading += turn(legs++);
    }
    return start + polar(metres - legs * leg, heading);
  };
}

// Rows with a half turn at each end, which fill about a square.
Way in_rows(double length, double spacing, double step) {
  const double row = std::max(std::sqrt(length * spacing), 2 * step);
  const double lap = row + spacing * kTurn / 4;
  return [=](double metres) {
    const double count = std::floor(metres / lap);
    const double along = metres - count * lap;
    const Vertex turn = polar(spacing / 2, std::max(0.0, along - row) / (spacing / 2));
    const double x = std::min(along, row) + turn[1];
    return Vertex{std::fmod(count, 2) == 0 ? x : row - x, (count + 0.5) * spacing - turn[0], 0};
  };
}

// `shape`, from 0 to 1, picks one road of the layout for all passes.
Way way_of(const Traffic& traffic, double length, double shape, Dice& dice) {
  switch (traffic.layout) {
    case Layout::straight:
      break;
    case Layout::bends: {
      const double wave = length / std::pow(30, shape);
      const double height = wave * 0.002 * std::pow(50, std::fmod(shape * 17, 1));
      return [=](double x) { return Vertex{x, height * std::sin(kTurn * x / wave), 0}; };
    }
    case Layout::corner:
      return turning({}, 0, length * 0.6, [=](int) { return kTurn / 4 / std::pow(20, shape); });
    case Layout::ring:
      return [=](double metres) { return polar(length / kTurn, kTurn * metres / length); };
    case Layout::junction: {
      const double side_roads = 1 / std::pow(50, shape);
      const auto arm = [&] {
        return dice.uniform(0, 1) < side_roads ? dice.between(0, 3) * kTurn / 4 : 0;
      };
      const double in = arm();
      const double out = arm();
      return turning(polar(-length / 2, in), in, length / 2, [=](int) { return out - in; });
    }
    case Layout::streets: {
      const double block = 100 * std::pow(5, shape);
      const int reach = static_cast<int>(std::sqrt(length / block)) + 2;
      const Vertex start{block * dice.between(-reach, reach), block * dice.between(-reach, reach)};
      return turning(start, dice.between(0, 3) * kTurn / 4, block, [&dice](int) {
        return dice.one_in(3) ? (dice.one_in(2) ? kTurn : -kTurn) / 4 : 0;
      });
    }
    case Layout::field:
      return in_rows(length, 3 * std::pow(10, shape), traffic.step);
    case Layout::lanes: {
      const double width = 10 * std::pow(100, shape);
      const double lane = dice.one_in(2) ? 2 : -2;
      const double from = width * (lane + normal(dice) / 2);
      const double to = width * (lane + normal(dice) / 2);
      return [=](double x) { return Vertex{x, std::lerp(from, to, x / length), 0}; };
    }
  }
  return [](double x) { return Vertex{x, 0, 0}; };
}

// Keeps distances from a point at 40 degrees north, and directions from there.
Vertex on_the_globe(const Vertex& metres) {
  constexpr double kLatitude = 40 * kTurn / 360;
  const double angle = norm(metres) / kMetresPerDegree * kTurn / 360;
  const double bearing = std::atan2(metres[0], metres[1]);
  const double north = std::sin(angle) * std::cos(bearing);
  const double x = std::cos(angle) * std::cos(kLatitude) - north * std::sin(kLatitude);
  const double y = std::sin(angle) * std::sin(bearing);
  const double z = std::cos(angle) * std::sin(kLatitude) + north * std::cos(kLatitude);
  return Vertex{std::atan2(y, x), std::atan2(z, std::hypot(x, y)), 0} * (360 / kTurn);
}

}  // namespace

Drawing drive(const Traffic& traffic, const Mode& mode, Dice& dice) {
  const int steps = (traffic.segments + traffic.passes - 1) / traffic.passes;
  const double shape = dice.uniform(0, 1);
  const bool both_ways = dice.one_in(2);
  const Vertex east = polar(1, traffic.angle);
  const auto noise = [&] {
    return make_point<3>(
        [&](std::size_t k) { return k < mode.dims ? normal(dice) * traffic.noise : 0; });
  };
  Drawing drawing(traffic.passes);
  for (auto& line : drawing) {
    const Way way = way_of(traffic, steps * traffic.step, shape, dice);
    const double phase = dice.uniform(0, 1);
    Vertex error = noise();
    for (int i = 0; i <= steps; ++i) {
      error = error * traffic.memory + noise() * std::sqrt(1 - traffic.memory * traffic.memory);
      const Vertex at = way((i + phase) * traffic.step);
      const Vertex fix = east * at[0] + Vertex{-east[1], east[0], 0} * at[1] + error;
      line.push_back(mode.geography ? on_the_globe(fix) : fix);
    }
    if (both_ways && dice.one_in(2)) std::reverse(line.begin(), line.end());
  }
  return drawing;
}

Traffic random_traffic(int segments, Dice& dice) {
  Traffic traffic{.segments = segments};
  traffic.layout = static_cast<Layout>(dice.between(0, kLayoutNames.size() - 1));
  traffic.passes = static_cast<int>(dice.magnitude(1, std::min(10'001, segments / 2)));
  traffic.noise = dice.one_in(10) ? 0 : std::round(dice.magnitude(0.5, 50) * 10) / 10;
  traffic.step =
      std::round(dice.magnitude(5, std::min(1000.0, kLongestRoad * traffic.passes / segments)));
  traffic.angle = dice.one_in(3) ? dice.between(0, 2) * kTurn / 8 : dice.uniform(0, kTurn);
  traffic.memory = dice.one_in(4) ? 0.9 : 0;
  return traffic;
}

std::string to_text(const Traffic& traffic) {
  std::ostringstream text;
  text << kLayoutNames[static_cast<std::size_t>(traffic.layout)] << ", " << traffic.passes
       << " passes, " << traffic.noise << " m of noise, steps of " << traffic.step << " m";
  return text.str();
}

Drawing roads(const Mode& mode, Dice& dice) {
  return drive(random_traffic(static_cast<int>(dice.magnitude(20, 300)), dice), mode, dice);
}

}  // namespace congestion::test
