#include "shapes.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <random>
#include <stdexcept>
#include <string>

namespace congestion::bench {
namespace {

constexpr double kTurn = 2 * std::numbers::pi;
constexpr Point<3> kUtmOrigin{450'000, 4'600'000, 0};

class Dice {
 public:
  double uniform(double low, double high) {
    return std::uniform_real_distribution<>(low, high)(engine_);
  }
  bool chance(double probability) { return uniform(0, 1) < probability; }
  Point<3> within(double reach) { return {uniform(-reach, reach), uniform(-reach, reach), 0}; }
  double normal(double deviation) { return normal_(engine_) * deviation; }
  Point<3> noise(double deviation) { return {normal(deviation), normal(deviation), 0}; }

 private:
  std::mt19937_64 engine_;
  std::normal_distribution<> normal_;
};

Point<3> polar(double radius, double angle) {
  return {radius * std::cos(angle), radius * std::sin(angle), 0};
}

// A vehicle on a street grid. It waits at some corners, and its receiver's error drifts.
Track drive(Dice& dice) {
  constexpr double kBlock = 200;
  Track track;
  Point<3> corner = kUtmOrigin;
  for (const double street : {0.0, kTurn / 4}) {
    corner = corner + polar(kBlock * std::round(dice.normal(8)), 0.2 + street);
  }
  Point<3> error{};
  const auto fix = [&](const Point<3>& position) {
    error = error * 0.8 + dice.noise(1.5);
    track.push_back(position + error);
  };
  double heading = 0.2;
  for (int blocks = static_cast<int>(dice.uniform(5, 80)); blocks > 0; --blocks) {
    if (dice.chance(0.3)) heading += dice.chance(0.5) ? kTurn / 4 : -kTurn / 4;
    const int fixes = static_cast<int>(dice.uniform(5, 12));
    for (int i = 0; i < fixes; ++i) fix(corner + polar(kBlock * i / fixes, heading));
    corner = corner + polar(kBlock, heading);
    if (!dice.chance(0.03)) continue;
    for (int i = 0; i < 15; ++i) fix(corner);
  }
  return track;
}

// A flight between two of twelve airports, which climbs, turns slowly and may circle at the end.
Track fly(Dice& dice) {
  constexpr double kStep = 1500;
  constexpr double kMaxTurn = 0.2;
  const auto airport = [](double i) { return kUtmOrigin + polar(120e3 * std::sqrt(i), 2.4 * i); };
  const double first = std::floor(dice.uniform(0, 12));
  const Point<3> target = airport(std::fmod(first + std::floor(dice.uniform(1, 12)), 12));
  const double ceiling = dice.uniform(9000, 12000);
  int holding = dice.chance(0.15) ? 64 : 0;
  double heading = first;
  Point<3> position = airport(first);
  Track track{position};
  while (norm(target - position) > 2 * kStep / kMaxTurn) {
    const Point<3> ahead = target - position;
    const double off_course = std::remainder(std::atan2(ahead[1], ahead[0]) - heading, kTurn);
    const bool holds = norm(ahead) < 40e3 && holding-- > 0;
    heading += holds ? kMaxTurn : std::clamp(off_course, -kMaxTurn, kMaxTurn);
    position = position + polar(kStep, heading);
    const double climbed = 120.0 * static_cast<double>(track.size());
    const double height = std::min({climbed, ceiling, norm(target - position) / 19});
    track.push_back(position + dice.noise(10) + Point<3>{0, 0, height});
  }
  track.push_back(target);
  return track;
}

// A pen stroke that keeps near the middle of a tablet, in whole pixels.
Track stroke(Dice& dice) {
  Track track;
  Point<3> position = dice.noise(15);
  double heading = dice.uniform(0, kTurn);
  double curvature = 0;
  for (int steps = static_cast<int>(dice.uniform(10, 110)); steps > 0; --steps) {
    track.push_back({std::round(position[0]), std::round(position[1]), 0});
    curvature = 0.9 * curvature + dice.normal(0.06);
    heading += curvature;
    position = position * 0.98 + polar(dice.uniform(0.5, 2.5), heading);
  }
  return track;
}

}  // namespace

void draw(std::string_view shape, std::size_t segments, const TrackSink& sink) {
  Dice dice;
  const auto one_track = [&](auto vertex) {
    Track track(segments + 1);
    for (std::size_t i = 0; i <= segments; ++i) track[i] = vertex(static_cast<double>(i));
    sink(track);
  };
  const auto many_tracks = [&](auto next_track) {
    for (std::size_t drawn = 0; drawn < segments;) {
      const Track track = next_track(dice);
      sink(track);
      drawn += track.size() - 1;
    }
  };

  if (shape == "walk") {
    Point<3> position{};  // small steps, so that it can also be read as degrees
    one_track([&](double) { return position = position + dice.noise(1e-4); });
  } else if (shape == "line") {
    one_track([&](double i) { return polar(i, 0.3) + dice.noise(0.01); });
  } else if (shape == "circle") {
    one_track([&](double i) { return polar(1, kTurn * i / static_cast<double>(segments)); });
  } else if (shape == "spiral") {
    one_track([](double i) { return polar(std::sqrt(i), std::sqrt(i)); });
  } else if (shape == "shift") {  // one drive after another, and an hour parked after each
    Track track;
    while (track.size() <= segments) {
      const Track trip = drive(dice);
      const Point<3> offset = track.empty() ? Point<3>{} : track.back() - trip.front();
      for (const Point<3>& fix : trip) track.push_back(fix + offset);
      for (int i = 0; i < 360; ++i) track.push_back(trip.back() + offset + dice.noise(4));
    }
    one_track([&](double i) {
      return track[static_cast<std::size_t>(i)] + Point<3>{0, 0, 10 * i};
    });
  } else if (shape == "creep") {
    one_track([](double i) { return kUtmOrigin + polar(0.01 * i, 0.3) + Point<3>{0, 0, 10 * i}; });
  } else if (shape == "still") {
    one_track([&](double i) { return kUtmOrigin + dice.noise(4) + Point<3>{0, 0, 10 * i}; });
  } else if (shape == "chords") {
    many_tracks([](Dice& own) { return Track{own.within(1), own.within(1)}; });
  } else if (shape == "gps") {
    many_tracks(drive);
  } else if (shape == "flights") {
    many_tracks(fly);
  } else if (shape == "pen") {
    many_tracks(stroke);
  } else {
    throw std::invalid_argument("no shape is called " + std::string(shape));
  }
}

}  // namespace congestion::bench
