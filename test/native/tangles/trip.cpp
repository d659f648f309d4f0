#include "tangles/trip.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "tangles/options.h"

namespace congestion::test {

Trip::Trip(const Site& site, double interval) : site_(site), interval_(interval) {}

Vertex Trip::coordinates(const Point<2>& place) const {
  if (!site_.geography) return {site_.x + place[0], site_.y + place[1], 0};
  constexpr Real kDegree = std::numbers::pi_v<Real> / 180;
  const Scene globe({}, kCaps);
  const Vector up = globe.position({site_.x, site_.y});
  const Vector east = globe.position({site_.x + 90, 0});
  const Vector north = globe.position({site_.x, site_.y + 90});
  Vector v{};
  for (std::size_t k = 0; k < 3; ++k) {
    v[k] = up[k] * globe.unit() + east[k] * place[0] + north[k] * place[1];
  }
  return {static_cast<double>(std::atan2(v[1], v[0]) / kDegree),
          static_cast<double>(std::atan2(v[2], std::hypot(v[0], v[1])) / kDegree), 0};
}

void Trip::record(const Vertex& where) {
  fixes.push_back({where[0], where[1], time_});
  time_ += interval_;
}

Vertices Trip::since(std::size_t first) const {
  return {static_cast<std::uint32_t>(first), static_cast<std::uint32_t>(fixes.size() - 1)};
}

Vertices Trip::drive_to(const Point<2>& to, double speed) {
  if (fixes.empty()) record(coordinates(at_));
  const std::size_t first = fixes.size();
  const int steps = std::max(1, static_cast<int>(std::round(norm(to - at_) / speed / interval_)));
  for (int i = 1; i <= steps; ++i) {
    const Vertex off = dice_.point(2, noise);
    record(coordinates(at_ + (to - at_) * (1.0 * i / steps) + Point<2>{off[0], off[1]}));
  }
  true_length += length_of({coordinates(at_), coordinates(to)}, site_);
  at_ = to;
  return since(first);
}

Vertices Trip::stay(double seconds, double jitter) {
  const std::size_t first = fixes.size();
  for (int i = 0; i * interval_ < seconds; ++i) {
    const Vertex off = dice_.point(2, jitter);
    record(coordinates(at_ + Point<2>{off[0], off[1]}));
  }
  return since(first);
}

Vertices Trip::arrive_at(const Point<2>& to, double seconds) {
  time_ += seconds - interval_;
  true_length += length_of({coordinates(at_), coordinates(to)}, site_);
  record(coordinates(at_ = to));
  return since(fixes.size() - 1);
}

Vertices Trip::glitch(const Point<2>& to, int count) {
  for (int i = 0; i < count; ++i) record(coordinates(to));
  return since(fixes.size() - count);
}

Vertices Trip::zeros(int count) {
  for (int i = 0; i < count; ++i) record({});
  return since(fixes.size() - count);
}

double length_of(const Recording& fixes, const Site& site) {
  Drawing drawing(1);
  for (const Vertex& fix : fixes) {
    if (std::isfinite(fix[0]) && std::isfinite(fix[1])) drawing[0].push_back({fix[0], fix[1], 0});
  }
  const Scene scene(drawing, site.geography ? kCaps : kDisks);
  Real length = 0;
  for (const Scene::Segment& segment : scene.segments) length += scene.length(segment);
  return static_cast<double>(length * scene.unit());
}

Answer::Answer(const Recording& fixes, const Site& site, const std::string& options, bool with_m) {
  const std::size_t stride = with_m ? 3 : 2;
  std::vector<double> numbers;
  for (const Vertex& fix : fixes) numbers.insert(numbers.end(), fix.begin(), fix.begin() + stride);
  const Line line{numbers.data(), fixes.size()};
  const Lines track{{&line, 1}, 2, with_m, site.geography};
  Tracker tracker;
  const Buffer<Tangle> found = find_tangles(track, parse_tangle_options(options), tracker);
  tangles.assign(found.begin(), found.end());
  const Untangled repaired = untangle(track, parse_tangle_options(options), tracker);
  for (std::size_t i = 0; i < repaired.coordinates.size(); i += stride) {
    const double* vertex = &repaired.coordinates[i];
    untangled.push_back({vertex[0], vertex[1], with_m ? vertex[2] : 0});
  }
  length = length_of(untangled, site);

  const double recorded = length_of(fixes, site);
  const double rounding = 1e-9 * recorded + 1e-6;
  double false_length = 0;
  std::vector<Tangle> open;
  for (const Tangle& tangle : tangles) {
    false_length += tangle.false_length;
    // Runs are apart or one within another of another kind. A gap is a step, and shares its ends.
    std::erase_if(open, [&](const Tangle& earlier) {
      const bool may_touch = earlier.kind == TangleKind::gap || tangle.kind == TangleKind::gap;
      return earlier.last_vertex < tangle.first_vertex + (may_touch ? 1 : 0);
    });
    for (const Tangle& earlier : open) {
      EXPECT_NE(earlier.kind, tangle.kind);
      EXPECT_GE(earlier.last_vertex, tangle.last_vertex);
    }
    open.push_back(tangle);
    EXPECT_NEAR(tangle.length,
                length_of({&fixes[tangle.first_vertex], &fixes[tangle.last_vertex] + 1}, site),
                rounding);
  }
  EXPECT_LE(length, recorded - false_length + rounding);
  EXPECT_TRUE(parse_tangle_options(options).smooths ||
              length >= recorded - false_length - rounding);
  EXPECT_TRUE(std::ranges::is_sorted(tangles, {}, &Tangle::first_vertex));
  EXPECT_TRUE(repaired.changed || fixes.size() < 2 || untangled.size() == fixes.size());
  const auto is_trajectory = [](const Recording& some) {
    return std::ranges::adjacent_find(
               some, [](const Vertex& a, const Vertex& b) { return !(a[2] < b[2]); }) == some.end();
  };
  EXPECT_TRUE(!with_m || !is_trajectory(fixes) || is_trajectory(untangled));
}

std::vector<bool> Answer::within(TangleKind kind, std::size_t count) const {
  std::vector<bool> marks(count);
  for (const Tangle& tangle : tangles) {
    for (std::size_t i = tangle.first_vertex; tangle.kind == kind && i <= tangle.last_vertex; ++i) {
      marks[i] = true;
    }
  }
  return marks;
}

std::string Answer::kinds() const {
  std::string text;
  for (const Tangle& tangle : tangles) {
    text.append(text.empty() ? "" : " ").append(kTangleKindNames[static_cast<int>(tangle.kind)]);
  }
  return text;
}

}  // namespace congestion::test
