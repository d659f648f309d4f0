// Every tuned constant of the repair. Lengths are in units of min_radius, and are also given for
// its default of 10 m. Times are in seconds.
//
// The figures are bench/score's on the sets of docs/tangles.md, which has them for these values:
// "stops" is the mean correlation, "left" the length left on still phones, and "rail" and "road"
// the median errors. After a change, also run the tests in test/native/tangles/, which guard
// against harm.
#pragma once

#include <cstddef>

namespace congestion::tangles {

// How things move: motion.h.

// Length, 50 m: no shorter step is a leap. Rail is 3.2% at 10, and at 4 clean tracks lose fixes.
inline constexpr double kScatter = 5;
// Length a second squared: a sprint of 540 m in a minute. At a third, couriers lose 17 times as
// many fixes; at 0.05, left is 5%.
inline constexpr double kAcceleration = 0.015;
// Length a second, 300 m/s: the most that a sprint averages, as in an airliner.
inline constexpr double kTopSpeed = 30;
// Length a second, 144 km/h: slower progress is believed at once, and a slower leap is no gap.
// Without that line, rail is 8%.
inline constexpr double kRoadSpeed = 4;
// Seconds that a faster pace, or a standstill, must last. At 10, rail is 3.9%.
inline constexpr double kSustained = 60;
// A factor: how much faster than the travel round it a step may be. At 3, rail is 4.6%.
inline constexpr double kMargin = 1.5;
// Fixes on either side that count as round a step, for its pace, its noise and its usual time.
inline constexpr std::size_t kNearby = 16;
// Positions among which a fix's neighbour is sought, and that a leap casts doubt on. At 1, rail is
// 3.5%.
inline constexpr std::size_t kInterleaved = 3;
// Seconds that a step without time is given, for a sprint of 1.5 km. No labelled set tests it.
inline constexpr double kUntimedSeconds = 100;

// Jumps: jumps.h.

// Length that dropping any fix costs, so that more fixes beat fewer. At 0 or 4, left is over 5%.
inline constexpr double kFixPrice = 0.5;
// A share of how far a run strays, that one leap must account for. At 0, couriers lose four times
// as many fixes; at 0.6, rail is 3.2%.
inline constexpr double kLeastLeap = 1.0 / 3;
// A jump has at most this many fixes, or lasts at most this many seconds. That keeps verdicts
// local.
inline constexpr std::size_t kHorizonFixes = 100;
inline constexpr double kHorizonSeconds = 3600;

// Stops: stops.h. Halving or doubling any of the first three costs 0.02 to 0.03 in stops.

// Waste that a stop must pass.
inline constexpr double kStopPrice = 50;
// Waste for each length of a step, and of its advance.
inline constexpr double kWastePerLength = 3.25;
inline constexpr double kWastePerAdvance = -18;
// Waste of one step at most, besides its time. Without it, a U-turn between sparse fixes is a stop.
inline constexpr double kMostWaste = 10;
// Length, 30 m, and fixes, that a footprint reaches. At half the length, couriers fall by 0.12; at
// 16 fixes, stops fall by 0.02.
inline constexpr double kFootprint = 3;
inline constexpr std::size_t kFootprintFixes = 48;

// Smoothing: smoothing.h.

// Seconds: slack for each length of zigzag, over a fix's seconds. At half, road is 3.8%; at twice,
// clean tracks lose 0.6%.
inline constexpr double kSlack = 70;
// A factor: slack for each length of a step backwards. Without it, road is 3.1%, and a flight whose
// receivers' clocks differ stays far too long.
inline constexpr double kBack = 4;
// Seconds between fixes past which slack fades. Without that, sparse clean tracks lose 0.6%.
inline constexpr double kDenseSeconds = 5;

}  // namespace congestion::tangles
