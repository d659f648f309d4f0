#include "congestion/search/state/incumbent.h"

#include <cmath>

#include "congestion/search/bounds/margins.h"
#include "congestion/search/state/overlap.h"
#include "geometry/trigonometry.h"

namespace congestion {
namespace {

using tuning::kLarger;
using tuning::kTieShare;

}  // namespace

template <class S>
Incumbent<S>::Incumbent(const Index<S>& index, const Goal<D>& goal, Policy<S>& policy,
                        Budget& budget, Tracker& tracker)
    : index_(index), goal_(goal), policy_(policy), budget_(budget), tracker_(tracker) {
  set_floor(goal.floor);
}

template <class S>
void Incumbent<S>::set_floor(double floor) {
  floor_ = floor;
  bar_ = std::max(floor, tie());
  threshold_ = bar_ * (1 + goal_.tolerance) * (peak_ > 0 ? 1 - kSumNoise : 1);
}

template <class S>
void Incumbent<S>::seed() {
  // A node's own length in a region round it is the paper's short congestion.
  const Node<D>* best_node = nullptr;
  double best_value = bar_;
  double best_radius = 0;
  constexpr double kTie = 1e-9;
  for (const Node<D>& node : index_.nodes()) {
    tracker_.tick();
    const double radius = std::max(goal_.min_radius, shape_norm<S>(node.box.half_sides()));
    const double to_beat = best_value * (radius > best_radius ? 1 - kTie : 1 + kTie);
    if (node.length <= to_beat * radius || radius > goal_.max_radius) continue;
    if (!policy_.allows({node.box.center(), radius})) continue;
    best_value = node.length / radius;
    best_radius = radius;
    best_node = &node;
  }
  const Ref root = index_.root();
  const Region<D> whole = around(index_.box(root));
  const double whole_value = index_.length(root) / whole.radius;
  if (whole_value >= best_value * (1 - goal_.tolerance)) offer(whole);
  if (best_node != nullptr && best_value > peak_) offer(around(best_node->box));

  const Point<D>& a = index_.start(index_.steepest());
  const Point<D>& b = index_.end(index_.steepest());
  if (segment_bound<S>(b - a, distance<S>(a, b)) * index_.steepest().copies > bar_) {
    offer(around(Box<D>::spanning(a, b)));
  }
  // Under a tiny radius limit, only a vertex is sure to be a centre that lies on the input.
  if (peak_ == 0 && goal_.max_radius < kInfinity) offer({a, goal_.max_radius});
}

template <class S>
void Incumbent<S>::offer(const Region<D>& region) {
  const std::optional<Survey<D>> candidate = survey(region);
  if (!candidate) return;
  // Ties are told apart by size, so both sides must be at their best before they are compared.
  const double value = candidate->measured.congestion();
  if (std::abs(value - peak_) < 2 * goal_.tolerance * peak_ && larger_radius_ < kInfinity) {
    const double radius = candidate->measured.region.radius;
    if (is_larger(radius)) {
      budget_.spend_on_tie(4 * candidate->work);
      improve(*candidate);
      return;
    }
    if (radius * kLarger <= best_.measured.region.radius) polish();
  }
  keep_if_best(*candidate);
}

template <class S>
void Incumbent<S>::offer_snapped(const Region<D>& region, double near) {
  const Survey<D> outer =
      Surveyor<S>::survey(index_, {region.center, region.radius + near}, true, tracker_);
  budget_.spend(outer.work);
  offer(snapped_to(region, outer.rails));
}

template <class S>
void Incumbent<S>::polish() {
  if (!polished_) improve(best_);
  polished_ = true;
}

template <class S>
void Incumbent<S>::improve(Survey<D> start) {
  const auto attempt = [&](const Region<D>& region) {
    const Region<D>& known = start.measured.region;
    if (region.center == known.center && region.radius == known.radius) return;
    const std::optional<Survey<D>> candidate = survey(region);
    if (!candidate) return;
    const double gain = candidate->measured.congestion() / start.measured.congestion() - 1;
    const double least_gain = region.radius >= known.radius ? -rounding(known) : rounding(known);
    if (gain > least_gain) start = *candidate;
    keep_if_best(*candidate);
  };
  keep_if_best(start);
  attempt(around(start.content));

  Ref segment = start.longest;
  while (!segment.is_segment()) {
    index_.for_each_child(index_.node(segment), [&](Ref child) { segment = child; });
  }
  const double near = start.measured.region.radius * goal_.tolerance * kTieShare;
  const auto is_legal = [&](const Box<D>& box) {
    return shape_norm<S>(box.half_sides()) >= goal_.min_radius * (1 - goal_.tolerance) &&
           policy_.allows(around(box));
  };
  // A line that holds about all of the content runs through the middle of that.
  const Ruler<S> line(index_.start(segment), index_.end(segment));
  if (line.height(start.content.center()) <= start.measured.region.radius / 16) {
    const auto overlap = longest_overlap(index_, segment, near, is_legal, tracker_);
    if (overlap) attempt(around(*overlap));
  }
  // Where lines cross, the search leaves a tie that is up to kLarger times too small.
  for (int i = 0; i < 2; ++i) {
    const Region<D> known = start.measured.region;
    attempt({known.center, known.radius * 1.1});
    if (start.measured.region.radius == known.radius) break;
  }
  const Region<D> region = start.measured.region;
  if (goal_.max_radius < 2 * region.radius) attempt(legal({region.center, goal_.max_radius}));
}

// Values that are within this share of each other differ by rounding alone.
template <class S>
double Incumbent<S>::rounding(const Region<D>& region) {
  return kSumNoise + 8 * margin::resolution<S>({region.center, region.center}) / region.radius;
}

template <class S>
auto Incumbent<S>::around(const Box<D>& box) const -> Region<D> {
  const Point<D> center = box.center();
  const double radius = shape_norm<S>(box.farthest_offset(center));
  if constexpr (S::spherical) {
    return legal({center, trig::atan2(radius, norm(center))});  // exact for the ends of an arc
  }
  const Region<D> region = legal({center, radius});
  const Box<D> sides = Box<D>{region.center, region.center}.grown(region.radius);
  if (sides.contains(box.low) && sides.contains(box.high)) return region;
  return legal({center, radius * (1 + 2 * kEpsilon)});
}

template <class S>
auto Incumbent<S>::survey(const Region<D>& region) -> std::optional<Survey<D>> {
  const Region<D> candidate = legal(region);
  if (candidate.radius < margin::kLeastRadius<S> || !policy_.allows(candidate)) return std::nullopt;
  const Survey<D> result = Surveyor<S>::survey(index_, candidate, false, tracker_);
  budget_.spend(result.work);
  if (result.measured.length <= 0) return std::nullopt;
  return result;
}

template <class S>
void Incumbent<S>::keep_if_best(const Survey<D>& candidate) {
  const double value = candidate.measured.congestion();
  const double radius = candidate.measured.region.radius;
  const double best_value = best_.measured.congestion();
  const double best_radius = best_.measured.region.radius;
  peak_ = std::max(peak_, value);
  if (goal_.is_decision()) {
    if (value == peak_) best_ = candidate;
    return;
  }
  set_floor(floor_);
  if (value < tie()) return;

  const double noise = rounding(candidate.measured.region);
  const bool keep = best_value < tie() || radius >= kLarger * best_radius ||
                    (value > best_value * (1 + noise) && radius * kLarger > best_radius) ||
                    (value > best_value * (1 - noise) && radius > best_radius);
  if (!keep) return;
  best_ = candidate;
  polished_ = false;
  larger_radius_ = kLarger * radius;
}

#define INSTANTIATE(S) template class Incumbent<S>;
CONGESTION_FOR_EACH_SPACE(INSTANTIATE)

}  // namespace congestion
