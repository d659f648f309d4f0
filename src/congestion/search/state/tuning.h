// The search's guesses. They decide what is tried, in which order and for how long. None can make a
// bracket false, because regions are given up only by passing their bound on. A guess that matters
// to one file alone stands there.
//
// Beside some is the change in time when it alone is scaled: the geometric mean over samples of the
// real sets in docs/performance.md, whole and by track. "Same" is within 3%.
#pragma once

namespace congestion::tuning {

// Passes.

// The first pass defers what is within this share of the best.
inline constexpr double kFirstLooseness = 0.5;  // x0.5: same, x2: +22%
// Each later pass divides that by this, down to the tolerance.
inline constexpr double kLoosenessStep = 32;  // x0.5: +23%, x2: same
// A pass that is looser than this tries float before double. Float adds 2^-16 of a radius to each
// item, and several items may graze a side, so it would only get stuck on a finer one.
inline constexpr double kMinFloatLooseness = 0.004;

// Cones.

// A cone's list opens the nodes on its border that are larger than this share of its window.
inline constexpr double kGrain = 0.3;  // x1.6: same, x3: +4%
// A way that takes only the largest radii off a set must bring its radius down to this share.
inline constexpr double kWorthwhileCut = 0.7;
// Segments are long if they are this many radii long on average.
inline constexpr double kLongStride = 4;  // x0.5: same
// Lines are thick where regions have this congestion. A raster counts each segment several times in
// small regions, so it is of no use on thinner ones.
inline constexpr double kLeastThickness = 100;  // x2: same

// The rule of cost, in ways/way.h.

// Reading and indexing count as this much work for each segment.
inline constexpr double kIndexWork = 8;  // x0.75: same
// A profile takes this much work on however few segments.
inline constexpr double kSetUpWork = 5000;
// A way's failures may waste this share of the search's work.
inline constexpr double kFailureShare = 0.1;  // x0.5: same, but up to +60% on taxis

// Boxes.

// The most slack in a box's list, as a share of the box's size.
inline constexpr double kSlackPerSize = 0.3;  // x0.8: same
// A box that is close to the best gets only this share of the room that it has left.
inline constexpr double kSlackPerRoom = 0.2;  // x0.5: +8%, x2: same
// A region is measured if it may beat the bar by this share of the tolerance.
inline constexpr double kPromisingShare = 0.1;  // x0.5: same, x10: +13%

// Ties.

// Values within this share of the tolerance tie.
inline constexpr double kTieShare = 1.0 / 32;  // flat
// A region that ties is worth looking for if it is this many times as large.
inline constexpr double kLarger = 1.25;  // x0.9: +4%, x2: -4% (+64%)
// Looking proves nothing, so it gets only this much work, and this share of the rest.
inline constexpr double kTieWork = 200;            // x20: +12%
inline constexpr double kTieWorkShare = 1.0 / 32;  // x4: +5%

// The budget at effort=1 is kBaseWork + kWorkPerSegmentLog n log n, and kWorkInSpace times that in
// 3D. It ends a hopeless search of a small input in about a second. Each of the five sets, and each
// of their tracks, converges within it.
inline constexpr double kBaseWork = 3e7;
inline constexpr double kWorkPerSegmentLog = 200;
inline constexpr double kWorkInSpace = 8;

}  // namespace congestion::tuning
