// Degrees to unit vectors, for many vertices at once.
#pragma once

#include <array>
#include <cstddef>

#include "geometry/lines.h"
#include "geometry/point.h"

namespace congestion {

// Writes the line's vertices as unit vectors along `axes`, with the very bits that
// SphereFrame::import_point gives, except for a vertex with a coordinate of over 360 degrees.
void write_unit_vectors(const Line& line, std::size_t stride, const std::array<Point<3>, 3>& axes,
                        Point<3>* points);

}  // namespace congestion
