// Random drawings of the kinds that break geometry code.
#pragma once

#include <cmath>
#include <cstdint>
#include <random>
#include <span>
#include <string_view>

#include "common/drawing.h"

namespace congestion::test {

// The standard distributions differ between libraries, so these are built on the raw engine.
class Dice {
 public:
  explicit Dice(std::uint64_t seed) : engine_(seed) {}
  // Each roll takes two bytes of `tape`, for as long as it lasts.
  explicit Dice(std::span<const std::uint8_t> tape)
      : engine_(std::hash<std::string_view>()(
            {reinterpret_cast<const char*>(tape.data()), tape.size()})),
        tape_(tape) {}

  int between(int low, int high) { return low + static_cast<int>(roll() % (high - low + 1)); }
  bool one_in(int count) { return between(1, count) == 1; }
  double uniform(double low, double high) {
    return low + (high - low) * static_cast<double>(roll() >> 11) * 0x1p-53;
  }
  double magnitude(double low, double high) { return low * std::pow(high / low, uniform(0, 1)); }
  // In the cube of `radius` round the origin.
  Vertex point(std::size_t dims, double radius) {
    return make_point<3>([&](std::size_t k) { return k < dims ? uniform(-radius, radius) : 0; });
  }
  template <class Container>
  const auto& pick(const Container& choices) {
    return choices[between(0, static_cast<int>(choices.size()) - 1)];
  }

 private:
  std::uint64_t roll() {
    if (tape_.size() < 2) return engine_();
    const std::uint64_t bits = tape_[0] * 256U + tape_[1];
    tape_ = tape_.subspan(2);
    return bits << 48U | (bits * 0x9e3779b97f4a7c15U) >> 16U;
  }

  std::mt19937_64 engine_;
  std::span<const std::uint8_t> tape_;
};

using Generator = Drawing (*)(const Mode&, Dice&);

// Up to about 15 segments, on small integers: overlaps, retraces, T-junctions and ties abound.
Drawing lattice(const Mode& mode, Dice& dice);
// As few, in general position, so that rounding the vertices hardly changes the answer.
Drawing generic(const Mode& mode, Dice& dice);
// As few, of any kind: also decimal grids, near-axis segments, bundles and many scales at once.
Drawing small(const Mode& mode, Dice& dice);
// As few, and degenerate: retraced lines and arcs, some as long as a continent or over a pole;
// input in one line or plane; bundles of long lines; and rectangles on a decimal grid.
Drawing awkward(const Mode& mode, Dice& dice);
// Tens of vertices on which every place is almost the worst, perhaps with one slight fault.
Drawing plateau(const Mode& mode, Dice& dice);
// Thousands of vertices: smooth, noisy, looping or commuting.
Drawing track(const Mode& mode, Dice& dice);

// A random rotation about the origin, or of the globe.
Drawing rotated(const Drawing& drawing, const Mode& mode, Dice& dice);

}  // namespace congestion::test
