#include "common/generators.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <iterator>
#include <numbers>

namespace congestion::test {
namespace {

constexpr double kPi = std::numbers::pi;
constexpr double kDegree = kPi / 180;

Vertex to_vector(const Vertex& place) {
  const double ring = std::cos(place[1] * kDegree);
  return {ring * std::cos(place[0] * kDegree), ring * std::sin(place[0] * kDegree),
          std::sin(place[1] * kDegree)};
}

Vertex to_place(const Vertex& v) {
  return {std::atan2(v[1], v[0]) / kDegree, std::atan2(v[2], std::hypot(v[0], v[1])) / kDegree, 0};
}

Vertex rounded(const Vertex& v) {
  return make_point<3>([&](std::size_t k) { return std::round(v[k]) + 0.0; });
}

// A few lines, whose vertices are next(the previous vertex).
template <class F>
Drawing scribble(Dice& dice, F next) {
  Drawing drawing(dice.between(1, 4));
  Vertex at{};
  for (auto& line : drawing) {
    line.resize(dice.between(2, 1 + 12 / static_cast<int>(drawing.size())));
    for (Vertex& vertex : line) vertex = at = next(at);
  }
  return drawing;
}

Drawing flat_lattice(std::size_t dims, Dice& dice) {
  const int kind = dice.between(0, 3);
  const double reach = dice.between(1, 6);
  const Vertex along = rounded(dice.point(dims, 3));
  Drawing drawing = scribble(dice, [&](Vertex at) {
    if (kind == 0) at[dice.between(0, static_cast<int>(dims) - 1)] += dice.between(-3, 3);
    if (kind == 1 && !dice.one_in(4)) return at + along * dice.between(-2, 2);
    return kind == 0 ? at : rounded(dice.point(dims, reach));
  });
  if (dice.one_in(3)) {  // a T-junction
    const Vertex middle = drawing[0][0] + drawing[0][1];
    drawing = mapped(drawing, [](const Vertex& v) { return v * 2; });
    drawing.push_back({middle, rounded(dice.point(dims, 2 * reach))});
  }
  if (dice.one_in(4)) {  // the same line again, perhaps backwards
    drawing.push_back(drawing.back());
    if (dice.one_in(2)) std::reverse(drawing.back().begin(), drawing.back().end());
  }
  return drawing;
}

Drawing flat_generic(std::size_t dims, Dice& dice) {
  const int kind = dice.between(0, 2);
  const Vertex drift = kind == 2 ? dice.point(dims, 5) : Vertex{};
  return scribble(dice, [&](const Vertex& at) {
    return kind == 0 ? dice.point(dims, 10) : at + drift + dice.point(dims, dice.magnitude(0.3, 3));
  });
}

Drawing flat_small(std::size_t dims, Dice& dice) {
  switch (dice.between(0, 6)) {
    case 0:
      return flat_lattice(dims, dice);
    case 1:
      return flat_generic(dims, dice);
    case 2: {  // a decimal grid, whose collinear points are not quite so in binary
      const Vertex origin = rounded(dice.point(dims, dice.magnitude(1, 1e7)));
      return mapped(flat_lattice(dims, dice), [&](const Vertex& v) {
        return make_point<3>([&](std::size_t k) { return (origin[k] + v[k]) / 10; });
      });
    }
    case 3: {  // nearly along the axes, and nearly retraced
      const double noise = dice.magnitude(1e-9, 1e-2);
      return mapped(flat_lattice(dims, dice),
                    [&](const Vertex& v) { return v + dice.point(dims, noise); });
    }
    case 4: {  // many scales round one place
      const Vertex origin = dice.point(dims, dice.between(0, 1));
      return scribble(dice, [&](const Vertex&) {
        return origin + dice.point(dims, dice.magnitude(1e-8, 1e3));
      });
    }
    case 5: {  // a knot with long lines passing by
      Drawing drawing = flat_generic(dims, dice);
      for (int i = dice.between(1, 3); i > 0; --i) {
        const Vertex far = dice.point(dims, dice.magnitude(1e2, 1e7));
        drawing.push_back({far, dice.point(dims, 10) - far});
      }
      return drawing;
    }
    default:  // steps of many sizes
      return scribble(
          dice, [&](const Vertex& at) { return at + dice.point(dims, dice.magnitude(1e-4, 1e2)); });
  }
}

Drawing flat_awkward(std::size_t dims, Dice& dice) {
  const double grid = dice.pick(std::array{1.0, 10.0, 3.0});
  const auto on_grid = [&](const Vertex& v) {
    return make_point<3>([&](std::size_t k) { return v[k] / grid; });
  };
  switch (dice.between(0, 3)) {
    case 0: {  // to and fro on one line
      const Vertex along = dice.one_in(2) ? Vertex{1, 0, 0} : rounded(dice.point(dims, 2));
      return scribble(dice, [&](const Vertex&) { return on_grid(along * dice.between(-20, 20)); });
    }
    case 1:  // in one plane
      return flat_small(2, dice);
    case 2: {  // a bundle
      const Vertex far = dice.point(dims, dice.magnitude(10, 1e5));
      int side = 0;
      return scribble(dice, [&](const Vertex&) { return far * (side ^= 1) + dice.point(dims, 1); });
    }
    default: {
      Drawing rectangles(dice.between(1, 4));
      for (auto& ring : rectangles) {
        const Vertex a = rounded(dice.point(dims, 4));
        const Vertex b = a + Vertex{1.0 * dice.between(1, 3), 1.0 * dice.between(1, 3), 0};
        ring = {a, {b[0], a[1], a[2]}, b, {a[0], b[1], a[2]}, a};
      }
      return mapped(rectangles, on_grid);
    }
  }
}

Drawing flat_plateau(std::size_t dims, Dice& dice) {
  // A straight line, a staircase, a zigzag or a gentle bend.
  const auto some_step = [&] {
    return dice.one_in(2) ? dice.point(dims, 1) : rounded(dice.point(dims, 1.4));
  };
  const Vertex even = some_step();
  const Vertex odd = dice.one_in(2) ? even : some_step();
  const Vertex bend = dice.point(dims, dice.one_in(2) ? 0 : dice.magnitude(1e-4, 0.05));
  const double noise = dice.one_in(2) ? 0 : dice.magnitude(1e-4, 0.1);
  std::vector<Vertex> line(dice.between(15, 90));
  for (std::size_t i = 1; i < line.size(); ++i) {
    line[i] = line[i - 1] + (i % 2 == 0 ? even : odd) + bend * static_cast<double>(i) +
              dice.point(dims, noise);
  }
  const auto fault = line.begin() + dice.between(1, static_cast<int>(line.size()) - 2);
  const Vertex aside = *fault + dice.point(dims, dice.magnitude(1e-4, 1));
  switch (dice.between(0, 4)) {
    case 0:
      line.insert(fault + 1, aside);
      return {line};
    case 1:  // another line that just touches, crosses or misses it
      return {line, {aside, aside + dice.point(dims, dice.magnitude(1e-3, 30))}};
    case 2:  // part of the way back, close by
      return {line, mapped({{line.rbegin(), std::make_reverse_iterator(fault)}},
                           [&](const Vertex& v) { return v + (aside - *fault); })[0]};
    default:
      return {line};
  }
}

Drawing flat_track(std::size_t dims, Dice& dice) {
  const int kind = dice.between(0, 4);
  const double noise = dice.one_in(3) ? 0 : dice.magnitude(1e-3, 1);
  const double turn = dice.magnitude(2e-3, 0.2);
  const int lap = dice.between(20, 300);
  Vertex heading = dice.one_in(3) ? Vertex{1, 0, 0} : unit(dice.point(dims, 1));
  Vertex at{};
  std::vector<Vertex> line(dice.between(1000, 3000) / kThinning);
  for (int i = 0; Vertex & vertex : line) {
    ++i;
    if (kind == 0) at = at + heading;
    if (kind == 1) at = at + dice.point(dims, 1);
    if (kind == 2) at = at + (heading = unit(heading + dice.point(dims, turn)));
    if (kind == 3) at = Vertex{std::cos(i * turn), std::sin(i * turn), 0} * (lap + i * 0.05);
    if (kind == 4) at = heading * std::abs(i % (2 * lap) - lap);
    vertex = at + dice.point(dims, noise);
  }
  if (dice.one_in(4)) line[line.size() / 2] = dice.point(dims, 1e6);  // one wild fix
  return {line};
}

// Lays a flat drawing on the globe, often over a pole or the antimeridian.
Drawing on_globe(const Drawing& flat, Dice& dice) {
  const std::array<Vertex, 6> places{{{0, 90},
                                      {0, -90},
                                      {180, dice.uniform(-80, 80)},
                                      {0, 0},
                                      {45, 35.26},
                                      {dice.uniform(-180, 180), dice.uniform(-90, 90)}}};
  const Vertex place = dice.pick(places);
  const Vertex up = to_vector(place);
  const Vertex east = to_vector({place[0] + 90, 0});
  double extent = 0;
  double shortest = kInfinity;
  for_each_edge(flat, [&](const Vertex& a, const Vertex& b) {
    extent = std::max({extent, norm(a - flat[0][0]), norm(b - flat[0][0])});
    shortest = std::min(shortest, norm(b - a));
  });
  if (extent == 0) return {};
  // Up to most of a hemisphere, and with no edge under a centimetre where that allows.
  const double scale =
      dice.magnitude(std::min(std::max(2e-9 / shortest, 1e-6 / extent), 1 / extent), 5 / extent);
  return mapped(flat, [&](const Vertex& vertex) {
    const Vertex v = (vertex - flat[0][0]) * scale;
    return to_place(up + east * v[0] + cross(up, east) * v[1]);
  });
}

// Long arcs between whole multiples of `degrees`, none of them near a half circle.
Drawing round_the_globe(double degrees, Dice& dice) {
  return scribble(dice, [&](const Vertex& at) {
    while (true) {
      const Vertex any{dice.uniform(-180, 180), dice.uniform(-90, 90), 0};
      const Vertex next = degrees > 0 ? rounded(any * (1 / degrees)) * degrees : any;
      if (dot(to_vector(at), to_vector(next)) > -0.9999) return next;
    }
  });
}

// To and fro along the equator, a parallel, or a meridian and over its pole.
Drawing retraced_arcs(Dice& dice) {
  const int kind = dice.between(0, 2);
  const double step = dice.pick(std::array{5.0, 1.0, 0.1, 1e-3, 1e-5});
  const double middle = dice.pick(std::array{0.0, 90.0, 180.0, 41.5});
  const double other = kind == 0 ? 0 : dice.between(-8, 8) * 10;
  return scribble(dice, [&](const Vertex&) {
    const double angle = std::remainder(middle + step * dice.between(-17, 17), 360);
    if (kind < 2) return Vertex{angle, other, 0};
    if (std::abs(angle) <= 90) return Vertex{other, angle, 0};
    return Vertex{std::remainder(other + 180, 360), std::copysign(180, angle) - angle, 0};
  });
}

}  // namespace

Drawing lattice(const Mode& mode, Dice& dice) {
  if (!mode.geography) return flat_lattice(mode.dims, dice);
  return round_the_globe(dice.one_in(2) ? 30 : 45, dice);
}

Drawing generic(const Mode& mode, Dice& dice) {
  if (!mode.geography) return flat_generic(mode.dims, dice);
  return dice.one_in(3) ? round_the_globe(0, dice) : on_globe(flat_generic(2, dice), dice);
}

Drawing small(const Mode& mode, Dice& dice) {
  if (!mode.geography) return flat_small(mode.dims, dice);
  if (dice.one_in(6)) return lattice(mode, dice);
  return dice.one_in(5) ? generic(mode, dice) : on_globe(flat_small(2, dice), dice);
}

Drawing awkward(const Mode& mode, Dice& dice) {
  if (!mode.geography) return flat_awkward(mode.dims, dice);
  return dice.one_in(2) ? retraced_arcs(dice) : on_globe(flat_awkward(2, dice), dice);
}

Drawing plateau(const Mode& mode, Dice& dice) {
  return mode.geography ? on_globe(flat_plateau(2, dice), dice) : flat_plateau(mode.dims, dice);
}

Drawing track(const Mode& mode, Dice& dice) {
  return mode.geography ? on_globe(flat_track(2, dice), dice) : flat_track(mode.dims, dice);
}

Drawing rotated(const Drawing& drawing, const Mode& mode, Dice& dice) {
  const Vertex z = mode.dims == 3 || mode.geography ? unit(dice.point(3, 1)) : Vertex{0, 0, 1};
  const Vertex x = unit(cross(z, dice.point(3, 1)));
  const Vertex y = cross(z, x);
  const auto turn = [&](const Vertex& v) { return x * v[0] + y * v[1] + z * v[2]; };
  return mapped(drawing, [&](const Vertex& v) {
    return mode.geography ? to_place(turn(to_vector(v))) : turn(v);
  });
}

}  // namespace congestion::test
