// Central projection, which turns arcs on the sphere into straight segments on planes.
#pragma once

#include <array>

#include "congestion/estimator/sheet.h"
#include "geometry/chains.h"
#include "geometry/point.h"
#include "geometry/space.h"
#include "support/buffer.h"
#include "support/tracker.h"

namespace congestion::estimator {

// A plane that touches the unit sphere. It takes the arcs, or their parts, that land within 11/8 of
// the point of contact along both of its axes.
struct Face {
  Point<3> normal;
  std::array<Point<3>, 2> axes;

  [[nodiscard]] Sheet<2> project(const Chains<3>& chains, Tracker& tracker) const;
  [[nodiscard]] Point<3> on_sphere(const Point<2>& point) const;
};

// Faces such that the arcs inside any cap of radius up to `largest_radius` land whole on one of
// them, in a square whose congestion is at least the cap's divided by `distortion`.
struct Atlas {
  Buffer<Face> faces;
  double distortion;
  double largest_radius;
  Region<3> cover;  // a cap that holds all arcs
};

// One face for input within 45 degrees of its middle, else the six faces of a cube.
Atlas choose_atlas(const Chains<3>& chains, Tracker& tracker);

}  // namespace congestion::estimator
