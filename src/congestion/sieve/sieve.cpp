#include "congestion/sieve/sieve.h"

#include <algorithm>
#include <optional>
#include <utility>

#include "congestion/raster/raster.h"
#include "congestion/search/bounds/dominance.h"
#include "congestion/sieve/batch.h"
#include "congestion/sieve/chords.h"
#include "congestion/sieve/globe.h"
#include "congestion/sieve/look.h"
#include "congestion/sieve/mesh.h"
#include "congestion/sieve/rounds.h"
#include "congestion/sieve/set_queue.h"
#include "congestion/sieve/standing.h"

namespace congestion {
namespace {

// Each region of a set ends dominated, under a bound that is passed to the proof, or in a smaller
// set. Each try_ says whether it dealt with the set in one of those ways.
template <class S>
class Sieve {
  static constexpr std::size_t D = S::dims;

 public:
  Sieve(Pile<S>& input, const Goal<D>& goal, const SieveSizes& sizes, Tracker& tracker)
      : input_(input),
        goal_(goal),
        sizes_(sizes),
        tracker_(tracker),
        standing_(input, goal),
        queue_(input, sizes, tracker),
        raster_(std::in_place, S::round, tracker),
        slow_sets_(tracker),
        rounds_(standing_, tracker) {}

  Outcome<D> run() {
    Cone<D> all = first_cone<S>(input_.box(), goal_.min_radius, goal_.max_radius);
    fit_to_content<S>(all, input_.box(), goal_.min_radius);
    add({{all, goal_.min_radius}});
    while (!queue_.empty()) {
      Set<D> set = queue_.pop();
      if (!try_give_up(set)) visit(set);
      queue_.release(set);
    }
    raster_.reset();
    rounds_.run(input_, sizes_);
    for (Set<D>& set : slow_sets_) {
      if (!try_give_up(set)) search_with_all_effort(set);
    }
    return outcome();
  }

 private:
  // The work that a set costs however few lines it meets.
  static constexpr std::size_t kWorkPerSet = 1000;

  void add(Set<D> set) {
    if constexpr (S::spherical) set.slab.cone.centers = fit_to_sphere(set.slab.cone.centers);
    set.was_dealt = false;
    if (!set.slab.cone.centers.empty()) queue_.push(set);
  }

  // A set that it keeps loses the regions that are too large for their lines to fill.
  bool try_give_up(Set<D>& set) {
    if (set.length < kInfinity) set.bound = std::min(set.bound, set.length / set.slab.min_radius);
    const bool must_stop = standing_.budget.exhausted() && !set.is_first();
    if (set.bound <= standing_.threshold() || must_stop) {
      standing_.proof.settle(set.bound);
      return true;
    }
    const double largest_useful = set.length / standing_.threshold() * (1 + margin::kShortFormula);
    if (largest_useful < set.slab.cone.radius) {
      standing_.proof.settle(standing_.threshold());
      set.slab.cone.radius = std::max(largest_useful, set.slab.min_radius);
    }
    return false;
  }

  Pile<S>& pile_for(Set<D>& set) { return queue_.pile_for(set, standing_.threshold()); }

  void visit(Set<D>& set) {
    standing_.budget.spend(kWorkPerSet);
    // A raster costs a fraction of a search, so it comes first where it may well settle the set.
    // That takes thick lines, since its bound on small regions counts each segment several times.
    const double threshold = standing_.threshold();
    const bool is_hopeful = threshold >= tuning::kLeastThickness * input_.mean_copies() &&
                            set.bound <= kMostGainOfRaster * threshold;
    if (is_hopeful ? try_search(set, sizes_.few_vertices()) : try_without_raster(set)) return;
    const Look<D> look = look_at(pile_for(set), set.slab.cone);
    standing_.budget.spend(look.segments);
    if (try_narrow(set, look) || try_raster(set, look)) return;
    if (is_hopeful && try_without_raster(set)) return;
    split(set);
  }

  bool try_without_raster(Set<D>& set) {
    return try_search(set, sizes_.batch_vertices) || try_chords(set) || try_globe(set);
  }

  // The search on the lines in one window.

  bool try_search(Set<D>& set, std::size_t most_vertices) {
    const auto chains =
        Batch<S>::try_load(pile_for(set), Window<S>(set.slab.cone), most_vertices, tracker_);
    if (!chains) return false;
    if (chains->chains.empty()) return true;
    const Outcome<D> found = search_in(set, *chains, goal_.effort);
    set.bound = std::min(set.bound, found.bracket.upper_bound);
    if (found.out_of_effort) {
      slow_sets_.push_back(set);  // a better region elsewhere may yet settle it
    } else {
      standing_.proof.settle(set.bound);
    }
    return true;
  }

  void search_with_all_effort(const Set<D>& set) {
    const Chains<D> chains =
        Batch<S>::try_load(input_, Window<S>(set.slab.cone), sizes_.batch_vertices, tracker_)
            .value();
    if (chains.chains.empty()) return;  // its window has shrunk since the first try
    const double usual_work = Budget(chains.segment_count(), 2, goal_.tolerance, 1).limit();
    const double work_left = standing_.budget.limit() - standing_.budget.spent();
    const Outcome<D> found = search_in(set, chains, work_left / usual_work);
    standing_.proof.settle(std::min(set.bound, found.bracket.upper_bound));
  }

  // A region outside the set may hold more than these chains, and never less.
  Outcome<D> search_in(const Set<D>& set, const Chains<D>& chains, double effort) {
    Goal<D> goal = goal_;
    goal.effort = effort;
    goal.floor = standing_.bar();
    const Outcome<D> found = search(Index<S>(chains, tracker_), goal, set.slab, tracker_);
    standing_.budget.spend(chains.vertices.size() + static_cast<std::size_t>(found.work));
    standing_.keep_if_best(found.bracket.best, Window<S>(set.slab.cone));
    return found;
  }

  // Sets that meet too many lines for that.

  // The regions that dwarf the chords' slack are searched on those. What dominates one there need
  // not do so on the lines, so that search covers every centre.
  bool try_chords(Set<D>& set) {
    const double share = std::min(goal_.tolerance, 1.0) / 16;
    const Window<S> window(set.slab.cone);
    const auto chords =
        try_load_chords(pile_for(set), window, share, sizes_.batch_vertices, tracker_);
    if (!chords) return false;
    const double least = std::max(set.slab.min_radius, chords->slack / share);
    const double most = set.slab.cone.radius;
    if (least > set.slab.min_radius && least > most / 2) return false;

    Goal<D> goal = goal_;
    goal.tolerance /= 2;
    goal.min_radius = least;
    goal.max_radius = (most + chords->slack) * (1 + margin::kShortFormula);
    goal.floor = standing_.bar();
    const Outcome<D> found = search(Index<S>(chords->chains, tracker_), goal, tracker_);
    standing_.budget.spend(static_cast<std::size_t>(found.work));
    const auto [center, radius] = found.bracket.best.region;
    if (found.bracket.best.congestion() > standing_.bar()) {
      standing_.offer({center, radius + chords->slack}, pile_for(set), window);
    }
    const double bound = found.bracket.upper_bound * (1 + share) * (1 + share) * (1 + margin::kSum);
    if (bound > standing_.threshold()) return false;
    standing_.proof.settle(bound);
    set.slab.cone.radius = least;
    return least == set.slab.min_radius;
  }

  // For the first set, if it is too wide for a chart.
  bool try_globe(const Set<D>& set) {
    if constexpr (S::spherical) {
      if (!set.is_first() || Chart<S>::suits(set.slab.cone)) return false;
      Set<D> all = set;
      all.bound = kSegmentBound<S> * static_cast<double>(input_.segment_count());
      Globe globe(input_.vertex_count(), sizes_, standing_, tracker_);
      const double least = set.slab.min_radius;
      const double most = set.slab.cone.radius;
      const double cut = std::max(globe.least_radius(), least);
      if (cut <= most) {
        for (const Set<D>& part : globe.sift(all.with_radii(cut, most), input_)) add(part);
      }
      if (least < cut) add_thirds(all.with_radii(least, std::min(cut, most)));
      return true;
    }
    return false;
  }

  // Takes off the regions that one look settles or shows to be dominated.
  bool try_narrow(Set<D>& set, const Look<D>& look) {
    Slab<D>& slab = set.slab;
    if (look.repeats_larger_scale) {
      if (slab.cone.radius < goal_.max_radius) return true;
      slab.min_radius = slab.cone.radius;
    }
    if (look.segments == 0) return true;
    set.bound = std::min(set.bound, look.bound);
    set.length = std::min(set.length, look.length);
    // Until some region is known, a raster is drawn whatever the effort.
    if (standing_.best().length > 0 && try_give_up(set)) return true;
    fit_to_content<S>(slab.cone, look.content, goal_.min_radius);
    return slab.cone.centers.empty() || slab.cone.radius < slab.min_radius;
  }

  bool try_raster(Set<D>& set, const Look<D>& look) {
    if (!Chart<S>::suits(set.slab.cone)) return false;
    Mesh<S> mesh(set, look, sizes_);
    if (!mesh.is_sharper()) return false;
    if (mesh.is_blind()) offer_from_sample(set, look);
    for (const Set<D>& part : mesh.sift(pile_for(set), *raster_, standing_, tracker_)) add(part);
    return true;
  }

  // Lines that meet in a point, like the jumps of many receivers to (0, 0), show in any sample.
  void offer_from_sample(Set<D>& set, const Look<D>& look) {
    const Window<S> window(set.slab.cone);
    const std::uint64_t one_in = look.segments / sizes_.block_vertices() + 1;
    Pile<S>& pile = pile_for(set);
    Batch<S> sample(pile, 4 * sizes_.block_vertices(), tracker_);
    pile.read(window, [&](const Run<D>& run) {
      if ((hash_of(run.coordinates().first(2 * D)) >> 24U) % one_in == 0) sample.add(run);
    });
    if (!sample.fits()) return;
    const Chains<D> chains = sample.chains();
    if (chains.chains.empty()) return;
    Goal<D> rough = goal_;
    rough.tolerance = std::max(goal_.tolerance, 0.1);
    rough.effort = std::min(goal_.effort, 0.01);
    rough.floor = standing_.bar() / static_cast<double>(one_in);
    const Outcome<D> found = search(Index<S>(chains, tracker_), rough, tracker_);
    standing_.budget.spend(static_cast<std::size_t>(found.work));
    const MeasuredRegion<D>& best = found.bracket.best;
    if (best.congestion() > rough.floor) standing_.offer(best.region, pile_for(set), window);
  }

  // Makes parts that a raster draws more sharply, or leaves the set to the rounds.
  void split(const Set<D>& set) {
    constexpr double kThinSlab = 1.5;
    const auto [centers, radius] = set.slab.cone;
    const double least = set.slab.min_radius;
    const double half_side = max_norm(centers.half_sides());
    // A raster is about 3 radii wide, and its bound 1.5 pixels too wide.
    const bool is_beyond_rasters = goal_.tolerance * sizes_.pixels < 4.5;
    if (radius < 16 * margin::resolution<S>(centers)) return standing_.proof.settle(set.bound);
    const bool suits_boxes = is_beyond_rasters && std::max(radius, half_side) <= 4 * least;
    const bool is_narrow = half_side <= radius / 4;
    const double cut = radius / kThinSlab;
    if (radius > Chart<S>::kMaxRadius) {
      rounds_.add(set.with_radii(std::max(least, Chart<S>::kMaxRadius), radius));
      if (least < Chart<S>::kMaxRadius) add(set.with_radii(least, Chart<S>::kMaxRadius));
    } else if (suits_boxes || (is_narrow && cut <= least)) {
      rounds_.add(set);
    } else if (is_narrow) {
      add(set.with_radii(cut, radius));
      add(set.with_radii(least, cut));
    } else {
      add_thirds(set);
    }
  }

  void add_thirds(const Set<D>& set) {
    for (const Set<D>& part : thirds_of<S>(set, tracker_)) add(part);
  }

  Outcome<D> outcome() {
    const bool out_of_effort = standing_.budget.exhausted();
    if (standing_.best().length > 0) {
      standing_.complete_best();
    } else {
      standing_.offer(region_on_a_line());
    }
    const double bound = std::max(standing_.proof.upper_bound(), standing_.best().congestion());
    return {{standing_.best(), bound * (1 + margin::kShortFormula)}, {}, out_of_effort};
  }

  // For a sieve that ran out of effort before it met any length.
  Region<D> region_on_a_line() {
    std::pair<Point<D>, double> first{input_.box().high, kInfinity};
    input_.read_all([&](const Run<D>& run) {
      first = std::min(first, {run.vertices[0], distance<S>(run.vertices[0], run.vertices[1])});
    });
    return {first.first, first.second};
  }

  Pile<S>& input_;
  const Goal<D>& goal_;
  const SieveSizes& sizes_;
  Tracker& tracker_;
  Standing<S> standing_;
  SetQueue<S> queue_;
  std::optional<Raster> raster_;
  Buffer<Set<D>> slow_sets_;
  Rounds<S> rounds_;
};

}  // namespace

template <class S>
Sifted<S::dims> sift(const StoredLines& lines, const Frame<S>& frame, const Goal<S::dims>& goal,
                     const SieveSizes& sizes, Tracker& tracker) {
  Pile<S> input(lines, frame, sizes, tracker);
  Sifted<S::dims> sifted{{}, input.segment_count() + input.vanished_count()};
  if (input.segment_count() > 0) sifted.outcome = Sieve<S>(input, goal, sizes, tracker).run();
  sifted.outcome.bracket.upper_bound += bound_of_vanished<S>(input.vanished_count());
  return sifted;
}

#define INSTANTIATE(S)                                                                        \
  template Sifted<S::dims> sift<S>(const StoredLines&, const Frame<S>&, const Goal<S::dims>&, \
                                   const SieveSizes&, Tracker&);
INSTANTIATE(Squares)
INSTANTIATE(Disks)
INSTANTIATE(Caps)

}  // namespace congestion
