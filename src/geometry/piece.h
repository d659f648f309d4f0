// Pieces: straight stand-ins for parts of lines, as seen from a small window.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <optional>

#include "geometry/clip.h"
#include "geometry/headings.h"
#include "geometry/margins.h"

namespace congestion {

// A range of a segment, as fractions of its length.
struct Span {
  double from = 0;
  double to = 1;

  [[nodiscard]] double at(double share) const { return from + (to - from) * share; }
  [[nodiscard]] Span part(double first, double last) const {
    return {at(first), last < 1 ? at(last) : to};
  }
};

// Stands for all of a segment or node that is in the window. That part stays within `slack` of the
// piece, point for point, when both are travelled at constant speed. So a region holds no larger
// share of it than the region grown by `slack` holds of the piece.
template <std::size_t D>
struct Piece {
  Point<D> start;  // relative to the window's centre
  Point<D> end;
  double length;  // of the part, copies included
  double slack;
  Span span;  // where the part lies on its segment
};

// The span of an arc that may be in the window.
inline std::optional<Span> arc_span(const Point<3>& a, const Point<3>& b, double length,
                                    const Region<3>& window) {
  const double from_center = norm(window.center);
  const double chord = window.radius + std::abs(1 - from_center) + 2 * kSphereResolution;
  if (chord > 1) return Span{};
  Span span{kInfinity, -kInfinity};
  clip<Caps>(a, b, length, {window.center * (1 / from_center), chord * margin::kAnglePerChord},
             [&](const Part<3>& part) {
               span.from = std::min(span.from, part.offset / length);
               span.to = std::max(span.to, std::min(1.0, (part.offset + part.length) / length));
             });
  return span.from < span.to ? std::optional(span) : std::nullopt;
}

// Fills `piece`, or returns false if the segment ab surely misses the window. It is left whole if
// it ends within `near` of the window's centre. Only arcs take a `span` other than the whole.
template <class S, std::size_t D = S::dims>
inline bool segment_piece(Point<D> a, Point<D> b, std::uint32_t copies, const Region<D>& window,
                          double near, Span span, Piece<D>& piece) {
  double length = distance<S>(a, b);
  if constexpr (S::spherical) {
    if (span.to - span.from == 1 && bulge<S>(length) > window.radius / 16) {
      const std::optional<Span> seen = arc_span(a, b, length, window);
      if (!seen) return false;
      span = *seen;
    }
    if (span.to - span.from < 1) {
      const GreatCircle circle(a, b);
      a = circle.at(span.from * length);
      b = circle.at(span.to * length);
      length *= span.to - span.from;
    }
  }
  piece = {a - window.center, b - window.center, length * copies, bulge<S>(length), span};
  if (std::max(max_norm(piece.start), max_norm(piece.end)) <= near || a == b) return true;

  bool meets = false;
  clip<Space<D, S::round>>(a, b, 1, {window.center, window.radius + piece.slack},
                           [&](const Part<D>& part) {
                             piece = {part.start, part.end, part.length * piece.length, piece.slack,
                                      span.part(part.offset, part.offset + part.length)};
                             meets = true;
                           });
  return meets;
}

}  // namespace congestion
