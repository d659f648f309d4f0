#include <algorithm>
#include <cmath>
#include <cstddef>

#include "congestion/congestion.h"
#include "congestion/problem.h"
#include "ewkb/walker.h"
#include "geometry/region_ruler.h"

namespace congestion {
namespace {

// A line is taken this many segments at a time, so that its far stretches cost only their boxes.
constexpr std::size_t kSectionSegments = 32;

template <std::size_t D, class Vertices>
Box<D> box_of(const Vertices& vertices, std::size_t first, std::size_t end) {
  Box<D> box;
  for (std::size_t i = first; i < end; ++i) {
    const Vertex vertex = vertices[i];
    box.add(make_point<D>([&](std::size_t k) { return vertex[k]; }));
  }
  return box;
}

template <class S, class Vertices, std::size_t D = S::dims>
double length_of_section(const Vertices& vertices, std::size_t first, std::size_t end,
                         const Region<3>& region, const Lines& ground, Tracker& tracker) {
  double size = 0;  // that the frame must hold
  if constexpr (!S::spherical) {
    const Box<D> box = box_of<D>(vertices, first, end);
    const Point<D> center = make_point<D>([&](std::size_t k) { return region.center[k]; });
    const Point<D> outside = upper(upper(box.low - center, center - box.high), Point<D>{});
    if (max_norm(outside) > region.radius * (1 + margin::kWindow)) return 0;
    size = std::max({max_norm(box.low), max_norm(box.high), max_norm(center)});
  }
  const Frame<S> frame(ground, size, tracker);
  const double covers_all = S::spherical ? 4 : std::ldexp(4.0, kMaxExponent);
  const RegionRuler<S> ruler({frame.import_point(region.center.data()),
                              std::min(frame.import_length(region.radius), covers_all)});
  double inside = 0;
  Vertex from = vertices[first];
  auto last = ruler.end_at(frame.import_point(from.data()));
  for (std::size_t i = first + 1; i < end; ++i) {
    const Vertex to = vertices[i];
    const auto next = ruler.end_at(frame.import_point(to.data()));
    if (step_to<S>(last.at, next.at, from.data(), to.data()) == Step::segment) {
      inside += ruler.length_between(last, next);
      last = next;
    }
    from = to;
  }
  return frame.export_length(inside);
}

}  // namespace

double length_within(Bytes ewkb, double sphere_radius, const Region<3>& region,
                     const Options& options, Tracker& tracker) {
  const Lines ground{
      {}, static_cast<std::size_t>(options.dims), false, sphere_radius > 0, sphere_radius};
  const VertexFormat format{.keep_z = options.dims == 3, .skip_nonfinite = options.skip_nonfinite};
  return with_space(ground, options, [&]<class S>(S) {
    double inside = 0;
    ewkb::walk_lines(ewkb, format, tracker, [&](const auto& vertices, auto first, auto end) {
      for (; first + 1 < end; first += kSectionSegments) {
        tracker.tick(4 * kSectionSegments);
        const std::size_t section_end = std::min(end, first + kSectionSegments + 1);
        inside += length_of_section<S>(vertices, first, section_end, region, ground, tracker);
      }
    });
    return inside;
  });
}

}  // namespace congestion
