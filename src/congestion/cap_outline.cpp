// A cap that holds at most one pole meets each meridian in one stretch, so it is drawn as columns
// from west to east, whose edges cannot cross. A cap that holds both poles is the world less the
// opposite cap, which holds neither.
#include "congestion/cap_outline.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <initializer_list>
#include <numbers>

#include "ewkb/format.h"
#include "geometry/sphere.h"
#include "geometry/trigonometry.h"
#include "support/buffer.h"

namespace congestion {
namespace {

constexpr double kPi = std::numbers::pi;
constexpr double kDegree = kPi / 180;
// How far the outline may stray from the edge, as a part of the radius.
constexpr double kAccuracy = 4e-4;
// 0.06 mm. Degrees in doubles cannot draw a smaller cap.
constexpr double kSmallestRadius = 1e-11;
// Some rounding errors of a degree. Every column is this tall, so that no ring touches itself.
constexpr double kResolution = 1e-13;
// This many take a column of 9 degrees, the widest, far below kResolution.
constexpr int kMaxHalvings = 60;

struct Column {
  double longitude;
  double south;
  double north;
};

using Piece = Buffer<Column>;

// The part of the radius, or of the opposite cap's if that is smaller, that kAccuracy allows.
double tolerance_for(double radius) { return kAccuracy * std::min(radius, kPi - radius); }

class Cap {
 public:
  Cap(const Point<2>& center, double radius)
      : longitude_(std::remainder(center[0], 360)),
        sin_latitude_(trig::sin(center[1] * kDegree)),
        cos_latitude_(trig::cos(center[1] * kDegree)),
        radius_(radius),
        holds_pole_(radius > (90 - std::abs(center[1])) * kDegree) {}

  // The second piece is empty unless the antimeridian cuts the cap in two.
  std::array<Piece, 2> pieces(Tracker& tracker) const {
    std::array<Piece, 2> pieces{Piece(tracker), Piece(tracker)};
    if (holds_pole_) {
      trace(-180, 180, pieces[0]);
      return pieces;
    }
    // A piece this narrow lies in the margin around the cap, or is lost in rounding.
    const double sliver = std::max(kAccuracy / 20 * radius_ / kDegree, 10 * kResolution);
    const double reach = trig::asin(std::min(trig::sin(radius_) / cos_latitude_, 1.0)) / kDegree;
    Piece* piece = pieces.data();
    for (const double middle : {longitude_, longitude_ - std::copysign(360, longitude_)}) {
      const double west = std::max(middle - reach, -180.0);
      const double east = std::min(middle + reach, 180.0);
      if (east - west <= sliver) continue;
      trace(west, east, *piece);
      if (west > -180) close_tip((*piece)[0]);
      if (east < 180) close_tip(piece->back());
      ++piece;
    }
    return pieces;
  }

 private:
  static void close_tip(Column& column) {
    column.south = column.north = (column.south + column.north) / 2;
  }

  [[nodiscard]] double offset_of(double longitude) const {
    return std::remainder(longitude - longitude_, 360) * kDegree;
  }

  // The meridian's great circle passes nearest to the centre at `nearest`, and stays inside the
  // cap for `half` on either side.
  [[nodiscard]] Column column_at(double longitude) const {
    const double offset = offset_of(longitude);
    const double nearest = trig::atan2(sin_latitude_, cos_latitude_ * trig::cos(offset));
    const double across = cos_latitude_ * trig::sin(offset);
    const double sine = trig::sin(radius_);
    const double half = trig::atan2(std::sqrt(std::max((sine - across) * (sine + across), 0.0)),
                                    trig::cos(radius_));
    const double south = std::max((nearest - half) / kDegree, -90.0);
    const double north = std::max((nearest + half) / kDegree, south + kResolution);
    return {longitude, south, std::min(north, 90.0)};
  }

  // Columns are closest at the two ends, where the edge is steepest.
  void trace(double west, double east, Piece& piece) const {
    constexpr int kSteps = 64;
    piece.push_back(column_at(west));
    for (int step = 1; step <= kSteps; ++step) {
      const double longitude = std::lerp(west, east, (1 - trig::cos(kPi * step / kSteps)) / 2);
      if (longitude > piece.back().longitude) extend(column_at(longitude), piece);
    }
  }

  // Adds `next`, after as many columns as it takes to follow the edge.
  // NOLINTNEXTLINE(misc-no-recursion): kMaxHalvings
  void extend(const Column& next, Piece& piece, int halvings = 0) const {
    const Column last = piece.back();
    const double middle = (last.longitude + next.longitude) / 2;
    if (halvings < kMaxHalvings && middle > last.longitude && middle < next.longitude &&
        (strays({last.longitude, last.south}, {next.longitude, next.south}) ||
         strays({last.longitude, last.north}, {next.longitude, next.north}))) {
      extend(column_at(middle), piece, halvings + 1);
      extend(next, piece, halvings + 1);
    } else {
      piece.push_back(next);
    }
  }

  // Whether the straight line on the map between two points of the edge leaves the edge.
  [[nodiscard]] bool strays(const Point<2>& from, const Point<2>& to) const {
    constexpr double kUndistorted = 1e-3;  // such a cap is an ellipse, which trace() follows
    if (radius_ < kUndistorted * cos_latitude_) return false;
    if (std::abs(from[1]) == 90 && from[1] == to[1]) return false;
    return std::ranges::any_of(std::array{0.25, 0.5, 0.75}, [&](double fraction) {
      const Point<2> point = from + (to - from) * fraction;
      const double offset = offset_of(point[0]);
      const double parallel = trig::cos(point[1] * kDegree);
      const double distance =
          angle_between({cos_latitude_, 0, sin_latitude_},
                        {parallel * trig::cos(offset), parallel * trig::sin(offset),
                         trig::sin(point[1] * kDegree)});
      return std::abs(distance - radius_) > 0.8 * tolerance_for(radius_);
    });
  }

  double longitude_;
  double sin_latitude_;
  double cos_latitude_;
  double radius_;
  bool holds_pole_;
};

class Ring {
 public:
  explicit Ring(Tracker& tracker) : vertices_(tracker) {}

  // Long edges are divided, so that they survive a projection or a cast to geography.
  void line_to(const Point<2>& to) {
    constexpr double kLongestEdge = 10;
    if (!vertices_.empty()) {
      const Point<2> from = vertices_.back();
      if (from == to) return;
      const int steps = static_cast<int>(max_norm(to - from) / kLongestEdge) + 1;
      for (int step = 1; step < steps; ++step) {
        vertices_.push_back(from + (to - from) * (static_cast<double>(step) / steps));
      }
    }
    vertices_.push_back(to);
  }
  void eastward(const Piece& piece, double Column::*side) {
    for (const Column& column : piece) line_to({column.longitude, column.*side});
  }
  void westward(const Piece& piece, double Column::*side) {
    for (std::size_t i = piece.size(); i-- > 0;) line_to({piece[i].longitude, piece[i].*side});
  }
  void write(EwkbWriter& writer) {
    line_to(Point<2>(vertices_[0]));
    writer.ring({vertices_.data(), vertices_.size() - 1});
  }

 private:
  Buffer<Point<2>> vertices_;
};

// Anticlockwise if `first` is the south side.
void write_ring(const Piece& piece, double Column::*first, double Column::*second,
                EwkbWriter& writer, Tracker& tracker) {
  Ring ring(tracker);
  ring.eastward(piece, first);
  ring.westward(piece, second);
  ring.write(writer);
}

void write_pieces(const std::array<Piece, 2>& pieces, std::int32_t srid, EwkbWriter& writer,
                  Tracker& tracker) {
  const bool cut = !pieces[1].empty();
  if (cut) {
    writer.header(ewkb::kMultiPolygon, srid);
    writer.count(2);
  }
  for (const Piece& piece : pieces) {
    if (piece.empty()) continue;
    writer.header(ewkb::kPolygon, cut ? 0 : srid);
    writer.count(1);
    write_ring(piece, &Column::south, &Column::north, writer, tracker);
  }
}

// A piece that lies open at the antimeridian is a notch in the world's edge; any other is a hole.
void write_world_without(const std::array<Piece, 2>& pieces, std::int32_t srid, EwkbWriter& writer,
                         Tracker& tracker) {
  const Piece* west_notch = nullptr;
  const Piece* east_notch = nullptr;
  const Piece* hole = nullptr;
  for (const Piece& piece : pieces) {
    if (piece.empty()) continue;
    if (piece[0].south < piece[0].north) {
      west_notch = &piece;
    } else if (piece.back().south < piece.back().north) {
      east_notch = &piece;
    } else {
      hole = &piece;
    }
  }

  Ring ring(tracker);
  ring.line_to({-180, -90});
  ring.line_to({180, -90});
  if (east_notch != nullptr) {
    ring.westward(*east_notch, &Column::south);
    ring.eastward(*east_notch, &Column::north);
  }
  ring.line_to({180, 90});
  ring.line_to({-180, 90});
  if (west_notch != nullptr) {
    ring.eastward(*west_notch, &Column::north);
    ring.westward(*west_notch, &Column::south);
  }
  writer.header(ewkb::kPolygon, srid);
  writer.count(hole == nullptr ? 1 : 2);
  ring.write(writer);
  if (hole != nullptr) write_ring(*hole, &Column::north, &Column::south, writer, tracker);
}

}  // namespace

void write_cap(const Point<2>& center, double radius, std::int32_t srid, EwkbWriter& writer,
               Tracker& tracker) {
  if (radius > kPi - kSmallestRadius) {
    return write_world_without({Piece(tracker), Piece(tracker)}, srid, writer, tracker);
  }
  radius = std::max(radius, kSmallestRadius);
  radius += tolerance_for(radius);

  // An edge through a pole has no longitude there, so it is moved a little past it.
  const double clearance = tolerance_for(radius) / 16;
  const double to_near_pole = (90 - std::abs(center[1])) * kDegree;
  const double to_far_pole = kPi - to_near_pole;
  for (const double to_pole : {to_near_pole, to_far_pole}) {
    if (std::abs(radius - to_pole) < clearance) radius = to_pole + clearance;
  }

  if (radius > to_far_pole) {
    const Cap opposite({center[0] + 180, -center[1]}, kPi - radius);
    write_world_without(opposite.pieces(tracker), srid, writer, tracker);
  } else {
    write_pieces(Cap(center, radius).pieces(tracker), srid, writer, tracker);
  }
}

}  // namespace congestion
