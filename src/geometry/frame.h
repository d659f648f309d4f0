// The map between the input's coordinates and the ones that the computation uses.
#pragma once

#include <array>
#include <cstddef>
#include <type_traits>

#include "geometry/lines.h"
#include "geometry/point.h"
#include "geometry/space.h"
#include "support/tracker.h"

namespace congestion {

// Scales by a power of two, which is exact, so that the magnitude of the input does not matter.
template <std::size_t D>
class FlatFrame {
 public:
  // `min_radius` is the smallest size of region that will be asked for.
  FlatFrame(const Lines& lines, double min_radius, Tracker& tracker);

  // Adding zero turns -0 into 0, which the canonical order does not tell apart.
  [[nodiscard]] Point<D> import_point(const double* vertex) const {
    return make_point<D>([&](std::size_t k) { return import_length(vertex[k]) + 0.0; });
  }
  void import_points(const Line& line, std::size_t stride, Point<D>* points) const {
    for (std::size_t i = 0; i < line.vertex_count; ++i) {
      points[i] = import_point(line.coordinates + i * stride);
    }
  }
  [[nodiscard]] double import_length(double length) const { return length * root_ * root_; }
  [[nodiscard]] Point<3> export_point(const Point<D>& point) const {
    return make_point<3>([&](std::size_t k) { return k < D ? export_length(point[k]) : 0; });
  }
  [[nodiscard]] double export_length(double length) const { return length / root_ / root_; }

 private:
  double root_ = 1;  // the square root of the scale, which may be too large for a double
};

// From finite degrees and back. The vector that goes back need not have length 1.
Point<3> unit_vector_at(double longitude, double latitude);
Point<3> degrees_of(const Point<3>& vector);

// Turns degrees into unit vectors, rotated so that one vertex lies on the third axis. Input that
// covers a small part of the globe is then almost flat along it, and costs about as much as 2D.
class SphereFrame {
 public:
  // Throws Error for a `min_radius` that no cap can have.
  SphereFrame(const Lines& lines, double min_radius, Tracker& tracker);

  [[nodiscard]] Point<3> import_point(const double* vertex) const;
  void import_points(const Line& line, std::size_t stride, Point<3>* points) const;
  [[nodiscard]] double import_length(double metres) const { return metres / sphere_radius_; }
  [[nodiscard]] Point<3> export_point(const Point<3>& point) const;
  [[nodiscard]] double export_length(double angle) const { return angle * sphere_radius_; }

 private:
  double sphere_radius_;
  std::array<Point<3>, 3> axes_{};
};

template <class S>
using Frame = std::conditional_t<S::spherical, SphereFrame, FlatFrame<S::dims>>;

}  // namespace congestion
