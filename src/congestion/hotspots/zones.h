// The places that a hotspot must stay clear of.
//
// A region is allowed if it does not touch a zone. Bounds are only for the regions that are clear:
// those that miss each zone by a hair as well. Zones often leave a gap that just fits a region, or
// pass right through a vertex, and no bound can tell that from a gap one rounding error wider. With
// the hair, a small enough box is either blocked or has an allowed region in its middle.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <numbers>
#include <optional>
#include <span>

#include "congestion/search/bounds/dominance.h"
#include "congestion/search/bounds/margins.h"
#include "congestion/search/index/piece.h"
#include "geometry/clip.h"
#include "geometry/cone.h"
#include "geometry/point.h"
#include "geometry/space.h"
#include "geometry/trigonometry.h"
#include "support/tracker.h"

namespace congestion {
namespace margin {

// Bounds leave out the regions that miss a zone by less than this share of both radii. It is 2^8
// times the smallest box, whose regions are then all allowed if one of them is clear.
inline constexpr double kZoneHair = 0x1p-24;

// They also leave out what sticks out of a zone by too little to hold a region of the least usual
// size, with as much again to spare. On the globe that is 0.2 mm.
template <class S>
inline double unresolved_beside_zone(const Point<S::dims>& center) {
  return S::spherical ? 4 * kLeastUsualCap : rounding_gap<S>(center);
}

}  // namespace margin

template <std::size_t D>
struct Zone {
  Point<D> center;
  double bare_radius;
  double radius;  // with the hair
};

template <class S, std::size_t D = S::dims>
Zone<D> make_zone(const Region<D>& region) {
  const double unresolved = std::min(margin::unresolved_beside_zone<S>(region.center),
                                     margin::kMaxRoundingShare * region.radius);
  return {region.center, region.radius, region.radius * (1 + margin::kZoneHair) + unresolved};
}

template <class S>
class Zones {
  static constexpr std::size_t D = S::dims;

 public:
  explicit Zones(std::span<const Zone<D>> zones = {}) : zones_(zones) {}

  [[nodiscard]] bool empty() const { return zones_.empty(); }
  [[nodiscard]] std::size_t size() const { return zones_.size(); }

  [[nodiscard]] bool allow(const Region<D>& region) const {
    return std::none_of(zones_.begin(), zones_.end(), [&](const Zone<D>& zone) {
      return within(region.center - zone.center, zone.bare_radius + region.radius);
    });
  }

  [[nodiscard]] bool may_touch(const Box<D>& centers, double radius) const {
    return std::any_of(zones_.begin(), zones_.end(),
                       [&](const Zone<D>& zone) { return may_touch(zone, centers, radius); });
  }

  // Whether the slightly larger regions that may dominate those of the cone are clear.
  [[nodiscard]] bool let_grow(const Cone<D>& cone) const {
    return !may_touch(cone.centers, Hub<S>(cone).reach());
  }

  // Whether a zone may cover a good part of what is in `box`.
  [[nodiscard]] bool cut_into(const Box<D>& box) const {
    const double size = max_norm(box.high - box.low);
    return std::any_of(zones_.begin(), zones_.end(), [&](const Zone<D>& zone) {
      return size > zone.radius / 2 && may_touch(zone, box, 0);
    });
  }

  // Calls visit(Zones) with each zone that a region of the cone may not be clear of.
  template <class F>
  void for_each_near(const Cone<D>& cone, F visit) const {
    for (const Zone<D>& zone : zones_) {
      if (may_touch(zone, cone.centers, cone.radius)) visit(Zones({&zone, 1}));
    }
  }

  // Whether there is one zone that no region with a centre in `centers` and at least `radius` is
  // clear of. With radius 0, whether it covers the box.
  [[nodiscard]] bool block(const Box<D>& centers, double radius) const {
    return std::any_of(zones_.begin(), zones_.end(), [&](const Zone<D>& zone) {
      return within(centers.farthest_offset(zone.center), clearance(zone, radius));
    });
  }

  // Cuts off the ends of a piece that no clear region can hold, and says whether any is left.
  bool trim(Piece<D>& piece, const Region<D>& window, Tracker& tracker) const {
    Span left;
    for (double before = 2; left.to - left.from < before - 0x1p-20;) {
      tracker.tick(zones_.size());
      before = left.to - left.from;
      for (const Zone<D>& zone : zones_) {
        left = outside(zone, piece, window, left);
        if (left.from >= left.to) return false;
      }
    }
    if (left.to - left.from == 1) return true;
    const Point<D> step = piece.end - piece.start;
    piece = {piece.start + step * left.from, piece.start + step * left.to,
             piece.length * (left.to - left.from), piece.slack,
             piece.span.part(left.from, left.to)};
    return true;
  }

  // An open box around the clear regions with a centre in `centers` and at least `radius`.
  // Without it, a segment along a zone's side would count for regions that can never reach it.
  [[nodiscard]] Box<D> room(const Box<D>& centers, double radius) const {
    Box<D> room{Box<D>().high, Box<D>().low};
    if constexpr (S::round) return room;
    for (const Zone<D>& zone : zones_) {
      const std::optional<Side> side = only_way_past(zone, centers, radius);
      if (!side) continue;
      const std::size_t k = side->axis;
      const double edge = zone.center[k] + side->outwards * zone.radius;
      room.low[k] = side->outwards > 0 ? std::max(room.low[k], edge) : room.low[k];
      room.high[k] = side->outwards < 0 ? std::min(room.high[k], edge) : room.high[k];
    }
    return room;
  }

  // A clear ball lies beyond the plane that touches a zone and faces the ball's centre. So it holds
  // no point p of a shadow: where (p - center) . way + |p - center| sway < depth.
  struct Shadow {
    Point<D> center;
    Point<D> way;
    double sway;  // how far the true direction may be from `way`
    double depth;
  };

  // Calls visit(Shadow) for the zones that lie close to the regions of a cone.
  template <class F>
  void for_each_shadow(const Cone<D>& cone, F visit) const {
    const double wander = norm(cone.centers.half_sides()) + margin::resolution<S>(cone.centers);
    for (const Zone<D>& zone : zones_) {
      const Point<D> offset = cone.centers.center() - zone.center;
      const double apart = norm(offset);
      const double reach = cone.radius + zone.radius;
      const bool helps = apart <= reach + wander && cone.radius >= zone.radius;
      if (!helps || apart < 3 * wander || (S::spherical && reach > 2)) continue;
      // The chord of a cap grows more slowly than its radius.
      const double depth =
          zone.radius * (1 - margin::kDifference - (S::spherical ? reach * reach / 8 : 0));
      visit(Shadow{zone.center, offset * (1 / apart),
                   wander / (apart - wander) + margin::kDifference, depth});
    }
  }

  // Calls visit(value, gradient) with linear functions of the centre and the radius that are
  // positive for every clear region in a box. `value` is in the middle of the box.
  template <class F>
  void for_each_gap(const Slab<D>& box, F visit) const {
    const Box<D>& centers = box.cone.centers;
    const double least_radius = box.min_radius;
    const double most_radius = box.cone.radius;
    const double radius = (least_radius + most_radius) / 2;
    // Covers the rounding of the box's middle.
    const double rounding = margin::kDifference * (max_norm(centers.farthest_offset({})) + radius);
    for (const Zone<D>& zone : zones_) {
      if (!may_touch(zone, centers, most_radius)) continue;
      const Point<D> offset = centers.center() - zone.center;
      double reach = zone.radius + radius;
      std::array<double, D + 1> gradient{};
      gradient[D] = -1;
      if constexpr (S::round) {
        if constexpr (S::spherical) {
          if (zone.radius + most_radius >= std::numbers::pi) continue;
          gradient[D] = -trig::cos(reach / 2);
          reach = chord_of(reach) - (most_radius - radius) * (most_radius - radius) / 4;
        }
        const double apart = norm(offset);
        const double wander = norm(centers.half_sides());
        if (apart <= wander) continue;
        for (std::size_t k = 0; k < D; ++k) gradient[k] = offset[k] / apart;
        visit(apart * (1 + margin::kDifference) + wander * wander / (2 * apart) - reach + rounding,
              gradient);
      } else if (const std::optional<Side> side = only_way_past(zone, centers, least_radius)) {
        gradient[side->axis] = side->outwards;
        visit(side->outwards * offset[side->axis] - reach * (1 - margin::kDifference) + rounding,
              gradient);
      }
    }
  }

 private:
  struct Side {
    std::size_t axis;
    double outwards;
  };

  // A span of a piece, less an end that stands for length within the zone.
  static Span outside(const Zone<D>& zone, const Piece<D>& piece, const Region<D>& window,
                      Span span) {
    const Point<D> center = zone.center - window.center;
    const double size =
        window.radius + max_norm(center) + max_norm(piece.start) + max_norm(piece.end);
    const double chord = zone.radius * (S::spherical ? 1 - zone.radius * zone.radius / 24 : 1);
    const double radius = chord - piece.slack - margin::kWindow * size;
    const auto covers = [&](double share) {
      return shape_norm<S>(piece.start + (piece.end - piece.start) * share - center) < radius;
    };
    const bool at_start = covers(span.from);
    if (at_start == covers(span.to)) return at_start ? Span{0, 0} : span;
    clip<Space<D, S::round>>(piece.start, piece.end, 1, {center, radius}, [&](const Part<D>& part) {
      if (at_start) span.from = std::max(span.from, part.offset + part.length);
      if (!at_start) span.to = std::min(span.to, part.offset);
    });
    return span;
  }

  // The side of a square zone that all clear regions of at least `radius` lie beyond, if any.
  static std::optional<Side> only_way_past(const Zone<D>& zone, const Box<D>& centers,
                                           double radius) {
    Side way{};
    int ways = 0;
    for (std::size_t k = 0; k < D; ++k) {
      for (const double outwards : {-1.0, 1.0}) {
        const double farthest = outwards > 0 ? centers.high[k] : centers.low[k];
        if (outwards * (farthest - zone.center[k]) < zone.radius + radius) continue;
        way = {k, outwards};
        ++ways;
      }
    }
    return ways == 1 ? std::optional(way) : std::nullopt;
  }

  static bool may_touch(const Zone<D>& zone, const Box<D>& centers, double radius) {
    return within(centers.nearest(zone.center) - zone.center, clearance(zone, radius));
  }

  // A region is clear if its centre is further than this from the zone's.
  static double clearance(const Zone<D>& zone, double radius) {
    return zone.radius + radius * (1 + margin::kZoneHair);
  }

  static bool within(const Point<D>& offset, double radius) {
    const double apart = shape_norm<S>(offset);
    if (!S::spherical || apart > radius) return apart <= radius;
    // The first test spares most calls the sine.
    return apart < radius * (1 - radius * radius / 20 - margin::kDifference) ||
           radius >= std::numbers::pi || apart <= chord_of(radius);
  }

  std::span<const Zone<D>> zones_;
};

}  // namespace congestion
