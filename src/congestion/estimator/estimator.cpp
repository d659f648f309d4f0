#include "congestion/estimator/estimator.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <numbers>
#include <span>

#include "congestion/estimator/batches.h"
#include "congestion/estimator/candidates.h"
#include "congestion/estimator/grid.h"
#include "congestion/estimator/maximum.h"
#include "congestion/estimator/projection.h"
#include "congestion/estimator/random.h"
#include "congestion/estimator/sampled_load.h"
#include "congestion/estimator/sheet.h"
#include "congestion/estimator/short_congestion.h"
#include "congestion/estimator/tree.h"
#include "support/buffer.h"

namespace congestion {
namespace estimator {
namespace {

// Covers the rounding of sums and of the cells' positions.
constexpr double kRoundingAllowance = 1 + 0x1p-16;

// The number of batches, and one vertex in as many makes candidates. Either stage takes some 150
// bytes a segment on all of the input at once.
std::size_t share_count(std::size_t vertices) {
  return std::min<std::size_t>(1 + vertices / 2048, 16);
}

template <std::size_t D>
struct Findings {
  ShortCongestion<D> short_part;
  Load<D> long_part;
};

// What each quadtree finds, kShifts of them for each draw.
template <std::size_t D>
Buffer<Findings<D>> survey(const Sheet<D>& sheet, const EstimatorSettings& settings,
                           Tracker& tracker) {
  Random random(settings.seed);
  const Random first_draw(random.next());
  const std::size_t shares = share_count(sheet.vertices.size());
  Buffer<Candidate> candidates(tracker);
  if (settings.candidates) {
    candidates =
        find_candidates(Grid<D>(sheet, settings.alpha, first_draw, 0, tracker), shares, tracker);
  }
  Buffer<Mark<D>> marks(tracker);
  Buffer<Findings<D>> findings(tracker);
  for (int i = 0; i < settings.trees; ++i) {
    const Random draw(random.next());
    std::size_t unmarked = candidates.size();
    for (int shift = 0; shift < kShifts<D>; ++shift) {
      const Grid<D> grid(sheet, settings.alpha, draw, shift, tracker);
      marks.clear();
      unmarked = mark_candidates(grid, candidates, unmarked, marks, tracker);
      const Random sample(random.next());
      Findings<D> found;
      Batches<D>(grid, settings.alpha, marks, shares, tracker).for_each([&](const Tree<D>& tree) {
        add_short_congestion(tree, found.short_part, tracker);
        add_load(tree, sample, found.long_part, tracker);
      });
      findings.push_back(found);
    }
  }
  return findings;
}

// Returns a bound on the congestion, where short segments weigh `distortion` times what they do on
// the sheet, and calls propose(Region) for the regions that come within the factor of that bound.
template <class S, std::size_t D, class F>
double bound_sheet(const Sheet<D>& sheet, double distortion, const EstimatorSettings& settings,
                   Tracker& tracker, F propose) {
  const double longest_chord = S::round ? 2 : 2 * std::sqrt(static_cast<double>(D));
  const double around = circumradius<S, D>();
  const Buffer<Findings<D>> findings = survey(sheet, settings, tracker);
  double bound = kInfinity;
  for (std::size_t first = 0; first < findings.size(); first += kShifts<D>) {
    double draw_bound = 0;
    for (const auto& [short_part, long_part] : std::span(&findings[first], kShifts<D>)) {
      draw_bound = std::max(draw_bound, kFit<D> * distortion * short_part.congestion +
                                            longest_chord * long_part.upper_bound);
      propose(region_around<S>(short_part.cell, around * short_part.cell.radius));
      propose(region_around<S>(long_part.cell, (around + settings.alpha) * long_part.cell.radius));
      if (short_part.candidate.radius > 0) propose(short_part.candidate);
    }
    bound = std::min(bound, draw_bound);
  }
  return bound;
}

template <class S>
double bound_flat(const Chains<S::dims>& chains, const EstimatorSettings& settings,
                  Buffer<Region<S::dims>>& regions, Tracker& tracker) {
  Sheet<S::dims> sheet(chains.vertices.size(), 0, tracker);
  chains.for_each_segment(tracker, [&](const auto& a, const auto& b, std::uint32_t copies) {
    sheet.add(a, b, copies);
  });
  const auto propose = [&](const Region<S::dims>& region) {
    const Region<S::dims> exact = S::round ? region : representable(region);
    regions.push_back(exact);
    // A square narrower than the spacing of doubles keeps its value and gives up exact sides.
    if (exact.radius > 2 * region.radius) regions.push_back(region);
  };
  propose({sheet.bounds.center(), shape_norm<S>(sheet.bounds.half_sides())});
  return bound_sheet<S>(sheet, 1, settings, tracker, propose);
}

double bound_sphere(const Chains<3>& chains, const EstimatorSettings& settings,
                    Buffer<Region<3>>& regions, Tracker& tracker) {
  constexpr double kPi = std::numbers::pi;
  const Atlas atlas = choose_atlas(chains, tracker);
  double total = 0;
  chains.for_each_segment(tracker, [&](const Point<3>& a, const Point<3>& b, std::uint32_t copies) {
    total += angle_between(a, b) * copies;
  });
  double bound = total / atlas.largest_radius;
  regions.push_back(atlas.cover);

  for (const Face& face : atlas.faces) {
    const Sheet<2> sheet = face.project(chains, tracker);
    if (sheet.vertices.empty()) continue;
    // No distance is longer on the sphere than on the face, so the cap holds the disk.
    const auto propose = [&](const Region<2>& disk) {
      regions.push_back({face.on_sphere(disk.center), std::min(disk.radius, kPi)});
    };
    bound = std::max(bound, bound_sheet<Caps>(sheet, atlas.distortion, settings, tracker, propose));
  }
  return bound;
}

}  // namespace
}  // namespace estimator

template <class S>
Bracket<S::dims> estimate(const Chains<S::dims>& chains, const EstimatorSettings& settings,
                          Tracker& tracker) {
  Buffer<Region<S::dims>> regions(tracker);
  double bound = 0;
  if constexpr (S::spherical) {
    bound = estimator::bound_sphere(chains, settings, regions, tracker);
  } else {
    bound = estimator::bound_flat<S>(chains, settings, regions, tracker);
  }
  return {estimator::most_congested<S>(chains, regions, tracker),
          bound * estimator::kRoundingAllowance};
}

#define CONGESTION_INSTANTIATE(S) \
  template Bracket<S::dims> estimate<S>(const Chains<S::dims>&, const EstimatorSettings&, Tracker&);
CONGESTION_FOR_EACH_SPACE(CONGESTION_INSTANTIATE)

}  // namespace congestion
