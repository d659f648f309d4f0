#include "congestion/tiles/globe_tiling.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <numbers>
#include <utility>

#include "geometry/clip.h"
#include "geometry/frame.h"
#include "geometry/import.h"
#include "geometry/trigonometry.h"
#include "support/error.h"

namespace congestion::tiles {
namespace {

constexpr double kPi = std::numbers::pi;
constexpr double kDegree = kPi / 180;
// Covers turning degrees into vectors and back, and clipping: about 0.7 micrometres.
constexpr double kRounding = 64 * kSphereResolution;

Point<3> vector_at(const Point<2>& degrees) { return unit_vector_at(degrees[0], degrees[1]); }

std::int32_t count_rows(double size) {
  const double rows = std::round(kPi / size);
  if (!(rows < 1e9)) {
    throw Error(ErrorKind::limit_exceeded, "the globe has more than 2^31 such tiles round it",
                "Pass a larger tile_size, which for geography is in metres.");
  }
  return std::max(1, static_cast<std::int32_t>(rows));
}

}  // namespace

GlobeTiling::Window::Window(const Box<2>& cell, double reach) : cell_(cell) {
  // A cell that is wider than a hemisphere has no west or east side.
  const double sideways = cell.high[0] - cell.low[0] > 180 ? kPi : kPi / 2;
  caps_ = {{{{0, 0, 1}, (90 - cell.low[1]) * kDegree + reach},
            {{0, 0, -1}, (90 + cell.high[1]) * kDegree + reach},
            {unit_vector_at(cell.low[0] + 90, 0), sideways + reach},
            {unit_vector_at(cell.high[0] - 90, 0), sideways + reach}}};
  for (std::size_t k = 0; k < caps_.size(); ++k) {
    chords_[k] = caps_[k].radius < kPi ? chord_of(caps_[k].radius) : kInfinity;
  }
}

// Rounding may decide either way near the far side of a cap, where chords hardly change. A vertex
// that is wrongly held only keeps more of its segment.
bool GlobeTiling::Window::holds(const Point<3>& point) const {
  for (std::size_t k = 0; k < caps_.size(); ++k) {
    if (norm(point - caps_[k].center) > chords_[k]) return false;
  }
  return true;
}

std::optional<Visit> GlobeTiling::Window::clip(const Point<2>& a, const Point<2>& b) const {
  Visit visit{{0, a, true}, {1, b, true}};
  if (cell_.contains(a) && cell_.contains(b)) return visit;
  const Point<3> start = vector_at(a);
  const Point<3> end = vector_at(b);
  if (holds(start) && holds(end)) return visit;
  const double length = angle_between(start, end);
  if (length < kSphereResolution) return std::nullopt;

  double from = 0;
  double to = length;
  for (const Region<3>& cap : caps_) {
    if (cap.radius >= kPi) continue;
    double first = kInfinity;
    double last = -kInfinity;
    congestion::clip<Caps>(start, end, length, cap, [&](const Part<3>& part) {
      if (part.offset >= to || part.offset + part.length <= from) return;
      first = std::min(first, part.offset);
      last = std::max(last, part.offset + part.length);
    });
    from = std::max(from, first);
    to = std::min(to, last);
    if (from >= to) return std::nullopt;
  }
  const GreatCircle circle(start, end);
  const auto crossing = [&](double along) {
    const Point<3> degrees = degrees_of(circle.at(along));
    return Crossing{along / length, {degrees[0], degrees[1]}, false};
  };
  if (from > kSphereResolution) visit.enter = crossing(from);
  if (to < length - kSphereResolution) visit.leave = crossing(to);
  return visit;
}

GlobeTiling::GlobeTiling(double size, double max_radius)
    : rows_(count_rows(size)),
      height_(kPi / rows_),
      reach_(std::min(kPi, max_radius * (1 + kWindowMargin) + kRounding)) {}

std::int32_t GlobeTiling::columns(std::int32_t row) const {
  return static_cast<std::int32_t>(std::round(2 * trig::sin((row + 0.5) * height_) * rows_));
}

Box<2> GlobeTiling::cell(Tile tile) const {
  const double count = columns(tile.j);
  return {{360.0 * tile.i / count - 180, 180.0 * tile.j / rows_ - 90},
          {360.0 * (tile.i + 1) / count - 180, 180.0 * (tile.j + 1) / rows_ - 90}};
}

double GlobeTiling::least_tiles(const Point<2>& a, const Point<2>& b) const {
  // A cap has at least 1.2 times its squared radius in area, and a cell at most 1.2 times its
  // height's.
  const double round_one_end = reach_ * reach_ / (height_ * height_);
  if (max_norm(b - a) * kDegree < height_) return round_one_end;
  const Point<3> start = vector_at(a);
  const Point<3> end = vector_at(b);
  refuse_if_antipodal(start, end, a.data(), b.data());
  return std::max(round_one_end,
                  angle_between(start, end) / height_ * std::max(0.5, reach_ / height_ / 4));
}

// In pieces that are nearly straight on a map. A piece of length l strays by under l^2 /
// cos(latitude), and less towards the equator. What is at a pole is left out.
void GlobeTiling::count(const Point<2>& a, const Point<2>& b, Census& census) const {
  const Point<3> start = vector_at(a);
  const Point<3> end = vector_at(b);
  const double length = angle_between(start, end);
  if (length < kSphereResolution) return;
  const auto on_map = [&](const Point<3>& place) {
    const Point<3> degrees = degrees_of(place);
    return Point<2>{degrees[0] / 360 + 0.5, (degrees[1] / 180 + 0.5) * rows_};
  };
  const GreatCircle circle(start, end);
  Point<3> from = start;
  for (double along = 0; along < length && !census.is_over();) {
    const double cosine = std::sqrt(from[0] * from[0] + from[1] * from[1]);
    const double piece =
        std::min(length - along, std::sqrt(height_ * std::max(cosine, height_)) / 16);
    const Point<3> to = circle.at(along += piece);
    const double stray = piece * piece * (std::abs(from[2]) + piece) / (cosine + kRounding);
    const double reach = reach_ - kRounding / 2 - stray;
    const Point<2> p = on_map(std::exchange(from, to));
    Point<2> q = on_map(to);
    q[0] += std::round(p[0] - q[0]);
    const Point<2> around{reach / (cosine + piece) / (2 * kPi), reach / height_};
    if (cosine < 2 * (reach_ + height_)) continue;
    census.add(p, q, around, true,
               [&](double row) { return columns(static_cast<std::int32_t>(row)); });
  }
}

void GlobeTiling::add_near(const Point<2>& a, const Point<2>& b, Buffer<Tile>& tiles,
                           Tracker& tracker) const {
  const Point<3> start = vector_at(a);
  const Point<3> end = vector_at(b);
  refuse_if_antipodal(start, end, a.data(), b.data());
  const double length = angle_between(start, end);
  const double step = std::max(height_, reach_) / 2;
  if (length <= step) return add_within(start, length + reach_, tiles, tracker);
  const GreatCircle circle(start, end);
  const int steps = static_cast<int>(length / step) + 1;
  for (int i = 0; i < steps; ++i) {
    add_within(circle.at((i + 0.5) * length / steps), length / steps / 2 + reach_, tiles, tracker);
  }
}

void GlobeTiling::add_within(const Point<3>& center, double radius, Buffer<Tile>& tiles,
                             Tracker& tracker) const {
  radius += kRounding;
  const Point<3> degrees = degrees_of(center);
  const auto row_at = [&](double latitude) {
    return static_cast<std::int32_t>(std::clamp((latitude + kPi / 2) / height_, 0.0, rows_ - 1.0));
  };
  // The cap spans asin(sin(radius) / cos(latitude)) of longitude to each side,
  // and asin(x) <= x + x^3.
  const double sine = radius / std::sqrt(center[0] * center[0] + center[1] * center[1]);
  const double turns = sine < 1 ? sine * (1 + sine * sine) / (2 * kPi) : 0.5;
  const double turn = degrees[0] / 360 + 0.5;
  const std::int32_t last_row = row_at(degrees[1] * kDegree + radius);
  for (std::int32_t row = row_at(degrees[1] * kDegree - radius); row <= last_row; ++row) {
    const std::int64_t count = columns(row);
    const auto column_at = [&](double place) {
      return static_cast<std::int64_t>((place + 1) * static_cast<double>(count));
    };
    const std::int64_t first = column_at(turn - turns - kRounding);
    const std::int64_t last = std::min(column_at(turn + turns + kRounding), first + count - 1);
    for (std::int64_t column = first; column <= last; ++column) {
      tracker.tick(4);
      tiles.push_back({static_cast<std::int32_t>(column % count), row});
    }
  }
}

}  // namespace congestion::tiles
