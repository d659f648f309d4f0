// climb(): many quick guesses, of which the best are improved by random moves.
#include <algorithm>
#include <cmath>
#include <numbers>

#include "common/oracles.h"

namespace congestion::test {
namespace {

// The change of a region, in units of its radius.
struct Move {
  Vector shift{};
  Real growth = 0;
};

class Climber {
 public:
  Climber(const Scene& scene, const Rules& rules, Dice& dice)
      : scene_(scene), rules_(rules), dice_(dice) {}

  [[nodiscard]] Found rate(Ball ball) const {
    if (scene_.mode.geography) {
      ball = {normalized(ball.center), std::min(ball.radius, std::numbers::pi_v<Real>)};
    }
    ball.radius = std::clamp(ball.radius, rules_.min_radius, rules_.max_radius);
    // In a smaller region, rounding would be taken for a gain.
    const Real least = 1e-13L * std::hypot(ball.center[0], ball.center[1], ball.center[2]);
    if (!(ball.radius > least) || !rules_.is_clear(scene_, ball)) return {0, ball};
    return {scene_.length_inside(ball) / ball.radius, ball};
  }

  // Round a point of one segment and a point of another, often a neighbour.
  Found guess() {
    const int last = static_cast<int>(scene_.segments.size()) - 1;
    const int first = dice_.between(0, last);
    const int second = (first + static_cast<int>(dice_.magnitude(0.5, last + 1))) % (last + 1);
    const Vector a = point_on(scene_.segments[first]);
    const Vector b = dice_.one_in(2) ? point_on(scene_.segments[second])
                                     : nearest_on(scene_.segments[second], a);
    const Real t = dice_.one_in(3) ? 0 : 0.499;
    return rate({along(a, b, t), scene_.distance(a, b) * (1 - t)});
  }

  // Climbs until moves of `finest` times the radius stop helping.
  Found climb(Found at, double stride, double finest) {
    const double widest = stride;
    Move trend;
    for (int steps = 0; stride > finest && steps < 1000; ++steps) {
      stride *= 0.94;
      // Following the sum of recent gains runs along a ridge, where few single moves gain.
      Move move = steps % 4 == 3 ? trend : random_move(stride);
      if (!try_move(at, move)) continue;
      trend = {along(trend.shift, move.shift, 0.3), trend.growth * 0.7 + move.growth * 0.3};
      do {
        move = {along({}, move.shift, 2), move.growth * 2};
        stride = std::min(widest, stride * 1.2);
      } while (std::abs(move.growth) < 0.5 && try_move(at, move));
    }
    return at;
  }

 private:
  Vector point_on(const Scene::Segment& segment) {
    const Real share = dice_.one_in(3) ? dice_.uniform(0, 1) : dice_.between(0, 1);
    return on_surface(along(segment[0], segment[1], share));
  }

  [[nodiscard]] Vector nearest_on(const Scene::Segment& segment, const Vector& point) const {
    const auto& [a, b] = segment;
    Real ahead = 0;
    Real whole = 0;
    for (std::size_t k = 0; k < 3; ++k) {
      ahead += (point[k] - a[k]) * (b[k] - a[k]);
      whole += (b[k] - a[k]) * (b[k] - a[k]);
    }
    return on_surface(along(a, b, std::clamp<Real>(ahead / whole, 0, 1)));
  }

  [[nodiscard]] Vector on_surface(const Vector& point) const {
    return scene_.mode.geography ? normalized(point) : point;
  }

  // Peaks lie where the boundary passes through vertices, so half of the moves keep a point of the
  // boundary in place: for squares a corner or a side, and they also slide along one axis.
  Move random_move(double stride) {
    const std::size_t dims = scene_.mode.geography ? 3 : scene_.mode.dims;
    Vertex shift = dice_.point(dims, stride);
    double growth = dice_.uniform(-stride, stride);
    if (dice_.one_in(2)) {
      if (scene_.mode.round) {
        growth = std::copysign(norm(shift), growth);
      } else {
        for (std::size_t k = 0; k < dims; ++k) shift[k] = growth * dice_.between(-1, 1);
        if (dice_.one_in(3)) growth = 0;
      }
    }
    return {{shift[0], shift[1], shift[2]}, growth};
  }

  bool try_move(Found& at, const Move& move) const {
    Ball next = at.ball;
    for (std::size_t k = 0; k < 3; ++k) next.center[k] += move.shift[k] * next.radius;
    next.radius *= 1 + move.growth;
    const Found rated = rate(next);
    if (!(rated.congestion > at.congestion * (1 + 1e-6))) return false;
    at = rated;
    return true;
  }

  const Scene& scene_;
  const Rules& rules_;
  Dice& dice_;
};

void keep_best(std::vector<Found>& found, std::size_t count) {
  std::stable_sort(found.begin(), found.end(),
                   [](const Found& a, const Found& b) { return a.congestion > b.congestion; });
  found.resize(std::min(count, found.size()));
}

}  // namespace

Found climb(const Scene& scene, const Rules& rules, int starts, const std::vector<Ball>& hints,
            Dice& dice) {
  Climber climber(scene, rules, dice);
  std::vector<Found> found;
  if (starts > 0 && scene.segments.size() < 200) {
    for (const auto& [a, b] : scene.segments) {
      found.push_back(climber.rate({along(a, b, 0.5), scene.distance(a, b) * 0.5001L}));
    }
  }
  for (int i = 0; i < 50 * starts; ++i) found.push_back(climber.guess());
  keep_best(found, 4 * starts);
  for (Found& at : found) at = climber.climb(at, 0.4, 0.05);
  keep_best(found, starts);
  for (const Ball& hint : hints) found.push_back(climber.rate(hint));

  Found best;
  for (Found at : found) {
    at = climber.climb(climber.climb(at, 0.5, 2e-3), 0.05, 5e-4);
    if (at.congestion == 0) continue;
    at.congestion = scene.plausible_length(at.ball).low / at.ball.radius;
    if (at.congestion > best.congestion) best = at;
  }
  return best;
}

}  // namespace congestion::test
