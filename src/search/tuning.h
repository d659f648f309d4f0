// The search's guesses. They decide what is tried, in which order and for how long. None can make a
// bracket false, because regions are given up only by passing their bound to the Proof.
//
// Beside each is the change in time when it alone is scaled: the geometric mean over samples of the
// five real sets in docs/performance.md, whole and by track, on one core with AVX-512. A figure in
// brackets is for ten hotspots a track, where that differs. "Same" is within 3%, and "flat" is the
// same in both directions.
#pragma once

#include <cstddef>
#include <cstdint>

namespace congestion::tuning {

// The index.

inline constexpr std::uint32_t kSegmentsPerStretch = 6;   // x0.5: -6%, x2: +22%
inline constexpr std::uint32_t kStretchesPerStretch = 4;  // x0.5: +6%, x2: same
inline constexpr std::size_t kChainsPerCell = 8;          // flat

// Passes.

// The first pass defers what is within this share of the best.
inline constexpr double kFirstLooseness = 0.5;  // x0.5: same, x2: +22%
// Each later pass divides that by this, down to the tolerance.
inline constexpr double kLoosenessStep = 32;  // x0.5: +23%, x2: same
// Before the last pass, the share of the budget that one slab may take.
inline constexpr double kLooseSlabShare = 1.0 / 64;  // flat
// A pass that is looser than this tries float before double. Float adds 2^-16 of a radius to each
// item, and several items may graze a side, so it would only get stuck on a finer one.
inline constexpr double kMinFloatLooseness = 0.004;

// Cones.

// A cone's list opens the nodes on its border that are larger than this share of its window.
inline constexpr double kGrain = 0.5;  // flat
// A cone that shrinks below this share of its radius needs a finer list.
inline constexpr double kRegatherBelow = 0.7;  // flat
// Segments are compared in pairs if they are this few, in a cone this many radii wide.
inline constexpr std::size_t kMaxLongLines = 16;  // flat
inline constexpr double kLongLinesHalfSide = 16;  // flat

// Neighbouring slabs see the same segments, so large ones repeat less work on a long list. On a
// short list small ones are better, as most of them are settled without a split.
inline constexpr std::size_t kLongList = 150;  // flat
// Half the side of a slab's centres, in units of its largest radius.
inline constexpr double kSmallSlabHalfSide = 1.4;  // x0.5: +23%, x2: same (+38%)
inline constexpr double kLargeSlabHalfSide = 3;    // x0.5: +4%, x1.3: same
// A slab's largest radius over its least.
inline constexpr double kSmallSlabDepth = 2;  // flat
inline constexpr double kLargeSlabDepth = 3;  // flat

// Boxes.

// The most slack in a box's list, as a share of the box's size.
inline constexpr double kSlackPerSize = 0.35;  // x0.5: +8%, x2: same (+16%)
// A box that is close to the best gets only this share of the room that it has left,
inline constexpr double kSlackPerRoom = 0.2;  // x0.5: +8%, x2: same
// but at least this share of the usual slack.
inline constexpr double kLeastSlackShare = 1.0 / 6;  // flat
// Parts are searched in the order of their bound plus this times their estimate.
inline constexpr double kEstimateWeight = 2;  // flat
// A slab that takes many splits has a plateau, where dearer bounds pay if the list is short.
inline constexpr std::size_t kSplitsBeforeJoints = 100;  // x0.5: same (+26%), x2: same
inline constexpr std::size_t kSplitsBeforeRuns = 1000;   // flat
inline constexpr std::size_t kShortList = 256;           // flat
// Run bounds on boxes go on while they succeed half of the time, and are tried once in this many
// boxes otherwise. Without them, hotspots with squares take 35 to 40% longer.
inline constexpr double kRunsRetryPeriod = 64;  // flat
// Once a box is stuck, those below this size are given up too unless their bound is higher.
inline constexpr double kStuckNeighbourSize = 0x1p-7;  // flat
// A slab keeps this many items for later boxes, or a third of the input's segments if that is more.
inline constexpr std::size_t kSpareItems = 4096;  // flat

// The kernel.

// How much sooner the radius is cut than the centre: it moves every side, and divides too.
inline constexpr double kRadiusWeight = 1.5;  // x0.5: +12%, x2: +4%
// A grazing line has a steep tangent. It is touched where its squared half chord is at least this
// times the radius and the part's reach.
inline constexpr double kGrazingDepth = 12;  // x0.5: same, x2: -4%
// Many items of a curve can graze a ball at once. Each may overshoot by this times its squared half
// chord, in units of the part's reach, up to kMostOvershoot.
inline constexpr double kOvershootPerDepth = 16;  // flat
inline constexpr double kMostOvershoot = 2;       // x0.5: +5%, x2: same

// Ties.

// Values within this share of the tolerance tie.
inline constexpr double kTieShare = 1.0 / 32;  // flat
// A region that ties is worth looking for if it is this many times as large.
inline constexpr double kLarger = 1.25;  // x0.9: +4%, x2: -4% (+64%)
// That proves nothing, so it gets only this much work, and this share of the rest.
inline constexpr double kTieWork = 4000;          // flat
inline constexpr double kTieWorkShare = 1.0 / 8;  // flat
// A box that can only tie is not split below this share of the tolerance.
inline constexpr double kLeastTieBox = 1.0 / 64;  // flat

// The budget at effort=1 is kBaseWork + kWorkPerSegmentLog n log n, and kWorkInSpace times that in
// 3D. It ends a hopeless search of a small input in about a second. Each of the five sets, and each
// of their tracks, converges within it.
inline constexpr double kBaseWork = 3e7;
inline constexpr double kWorkPerSegmentLog = 200;
inline constexpr double kWorkInSpace = 8;

}  // namespace congestion::tuning
