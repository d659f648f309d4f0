// Ordinary fleet input: many passes over the same roads, with a receiver's noise. Every place and
// size is then almost the worst, which is hard on the search.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <string>

#include "common/drawing.h"
#include "common/generators.h"

namespace congestion::test {

enum class Layout { straight, bends, corner, ring, junction, streets, field, lanes };

inline constexpr std::array kLayoutNames{"straight", "bends",   "corner", "ring",
                                         "junction", "streets", "field",  "lanes"};

struct Traffic {
  Layout layout = Layout::straight;
  int passes = 800;
  double noise = 10;  // the standard deviation along each axis, in metres
  double step = 100;  // between fixes, in metres
  double angle = 0;   // of the whole layout, in radians
  double memory = 0;  // the share of a fix's error that the next one keeps
  int segments = 50'000;
};

// In metres, or in degrees for geography. The road is as long as the segments need.
Drawing drive(const Traffic& traffic, const Mode& mode, Dice& dice);

// From 1 to 10,000 passes, with up to 50 m of noise and steps from 5 m to 1 km.
Traffic random_traffic(int segments, Dice& dice);

// As in "bends, 800 passes, 10 m of noise, steps of 100 m".
std::string to_text(const Traffic& traffic);

// Up to 300 segments of random traffic.
Drawing roads(const Mode& mode, Dice& dice);

}  // namespace congestion::test
