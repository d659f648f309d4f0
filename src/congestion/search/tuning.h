// The search's guesses. They decide what is tried, in which order and for how long. None can make a
// bracket false, because regions are given up only by passing their bound to the Proof.
//
// Beside each is the change in time when it alone is scaled: the geometric mean over samples of the
// five real sets in docs/performance.md, whole and by track, on one core with AVX-512. A figure in
// brackets is for ten hotspots a track, and one for "roads" is over the slowest cases of the sweep.
// "Same" is within 3%. A value that is the same in both directions stands in the code, unnamed.
#pragma once

#include <cstddef>
#include <cstdint>

namespace congestion::tuning {

// The index.

inline constexpr std::uint32_t kSegmentsPerStretch = 6;   // x2: +22%
inline constexpr std::uint32_t kStretchesPerStretch = 4;  // x0.5: +6%, x2: same
// An input with few segments can afford twice the nodes.
inline constexpr std::size_t kFewSegments = 1000;
inline constexpr std::uint32_t kFewSegmentsPerStretch = 3;  // x2: +4%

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
// A cone that shrinks below this share of its radius needs a finer list.
inline constexpr double kRegatherBelow = 0.7;  // flat
// Profiles, strands and runs on boxes may waste this share of the work, and what they have earned.
inline constexpr double kFailureShare = 0.05;  // x0.3: roads +7%
// Segments become strands if they are this many radii long on average, and no more than this many.
inline constexpr double kLongStride = 4;  // x0.6: roads same, x2: roads +3%
inline constexpr std::size_t kMostStrands = 65536;
// A cone that takes more work than this is divided instead.
inline constexpr std::size_t kWorkPerStrand = 150;
// A profile, or any other way round boxes, needs this many segments.
inline constexpr std::size_t kLeastRoadSegments = 100;  // x4: roads +4%
// Boxes are slow on a slab if they take more work than this, and this for each segment.
inline constexpr double kBoxWork = 4000;         // x3: roads +9%
inline constexpr double kBoxWorkPerSegment = 3;  // x3: roads +13%

// Detours are sought in this many runs of this many segments, which bounds their stack.
inline constexpr std::size_t kMostDetourRuns = 6;
inline constexpr std::size_t kMostDetourSegments = 96;
inline constexpr std::size_t kDetourWorkPerSegment = 32;  // x0.5: +8%, x2: same
// They seldom settle anything above this bar, or beyond this ratio.
template <class S>
inline constexpr double kMostBarForDetours = S::round ? 6 : 4;  // 0: cyclones +60 to +400%
template <class S>
inline constexpr double kMostDetour = S::round ? 2.2 : 1.6;  // x1.5: +4%
// They go on to this multiple of the threshold, for the region that they find.
template <class S>
inline constexpr double kDetourReach = S::round ? 1.1 : 1;  // 1 for both: +5%

// Neighbouring slabs see the same segments, so large ones repeat less work on a long list. On a
// short list small ones are better, as most of them are settled without a split. So they are for
// later ranks, which search a slab several times.
inline constexpr std::size_t kLongList = 150;  // flat
// Half the side of a slab's centres, in units of its largest radius.
inline constexpr double kSmallSlabHalfSide = 2;  // x0.5: +25%, x1.4: same
inline constexpr double kLargeSlabHalfSide = 3;  // x0.5: +4%, x1.3: same

// Rasters. Times here are over the sets that use them: ships, shuttles, cyclones, taxis and vans.

// A cone is drawn if it has this many segments, and its mean region has this congestion
inline constexpr double kLeastRasterSegments = 500;
inline constexpr double kLeastThickness = 100;
// and this share of the bar.
inline constexpr double kLeastThicknessShare = 1.0 / 16;  // x4: +4%
// Segments are short if more than this many fit across a pixel. Without it, coasts take 60% longer.
inline constexpr double kSegmentsPerPixel = 4;
// A slab is thin if its radii are within this factor.
inline constexpr double kThinRasterDepth = 8;
// For a thin slab, a side has this many pixels for the root of the segments, up to 14 MB.
inline constexpr double kPixelsPerRoot = 4;  // x1.5: +18%
inline constexpr double kMostPixels = 1024;
// The search goes no finer after this much work at one coarseness.
inline constexpr std::size_t kRasterWorkPerSegment = 30;  // x1/3: +10%, x3: same
// What is left over is joined into about this many slabs.
inline constexpr std::size_t kMostClusters = 16;

// Where boxes are slow, a fine raster is drawn if stretches are this much longer than their chords,
inline constexpr double kRoughForRasters = 1.1;  // 1.02: roads +3%
// within these limits.
inline constexpr double kFinePixelsPerSegment = 100;  // x0.3: roads +9%, x4: roads +14%
inline constexpr std::size_t kFineRasterWorkPerSegment = 1000;
// Its pixels are this many times as high as wide, for each time that the road fits in the radius.
inline constexpr double kAspectPerThinness = 3;  // x1.7: roads same

// Later ranks of hotspots. Times here are for 100 of the shuttles, and ten of each ship.

// A slab is bounded more closely than one rank needs for this many splits.
inline constexpr std::size_t kSplitsForLaterRanks = 200;  // x0.25: +14%, x5: same
// A list opens the nodes at a zone that are larger than this share of its radius.
inline constexpr double kOpenedAtZone = 0.5;  // x0.2: same, x4: +10%

// Boxes.

// The most slack in a box's list, as a share of the box's size. A short list has half as much.
inline constexpr double kSlackPerSizeIfLong = 0.5;  // x0.7: coasts on the globe +14%
// A box that is close to the best gets only this share of the room that it has left.
inline constexpr double kSlackPerRoom = 0.2;  // x0.5: +8%, x2: same
// A slab that takes many splits has a plateau, where dearer bounds pay if the list is short.
template <class S>
inline constexpr std::size_t kSplitsBeforeJoints = S::round ? 30 : 100;  // x0.3: same, 0: +10%
inline constexpr std::size_t kSplitsBeforeRuns = 5;  // x4: same (+8%), x200: same (+130%)
inline constexpr std::size_t kShortList = 256;       // flat

// The kernel.

// How much sooner the radius is cut than the centre: it moves every side, and divides too.
inline constexpr double kRadiusWeight = 1.5;  // x0.5: +12%, x2: +4%
// A grazing line has a steep tangent. It is touched where its squared half chord is at least this
// times the radius and the part's reach.
inline constexpr double kGrazingDepth = 24;  // x0.5: +4%
// Many items of a curve can graze a ball at once. Each may overshoot by its squared half chord
// times 16, in units of the part's reach, up to this.
inline constexpr double kMostOvershoot = 2;  // x0.5: +5%, x2: same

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
// A line is not checked for retracing if it misses the middle by this share of the radius.
inline constexpr double kRetracedOffset = 1.0 / 16;  // without it: (shuttles +7%)

// The budget at effort=1 is kBaseWork + kWorkPerSegmentLog n log n, and kWorkInSpace times that in
// 3D. It ends a hopeless search of a small input in about a second. Each of the five sets, and each
// of their tracks, converges within it.
inline constexpr double kBaseWork = 3e7;
inline constexpr double kWorkPerSegmentLog = 200;
inline constexpr double kWorkInSpace = 8;

}  // namespace congestion::tuning
