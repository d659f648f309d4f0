// All regions that may yet be a hotspot, in sets. A further zone only takes regions away, so each
// bound stays true. But a dominated region may lose what dominated it.
#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <tuple>

#include "congestion/hotspots/zones.h"
#include "congestion/search/bounds/proof.h"
#include "congestion/search/state/deferred.h"
#include "geometry/box_tree.h"

namespace congestion {

template <class S>
class Frontier {
  static constexpr std::size_t D = S::dims;

 public:
  explicit Frontier(Tracker& tracker)
      : tracker_(tracker),
        slots_(tracker),
        free_(tracker),
        resting_(tracker),
        queue_(tracker),
        dominated_(tracker) {}

  // Sets with at most `least` matter to no rank, and are dropped.
  void set_least(double least) { least_ = least; }
  [[nodiscard]] double least() const { return least_; }

  // The set rests until the next round.
  void add_resting(const Deferred<D>& set) {
    if (std::max(set.bound, set.dominated_bound) > least_) resting_.push_back(store(set));
  }
  void add(const Deferred<D>& set) { enqueue(store(set)); }

  // Ends a round, and returns a proof for all regions but those that are dominated.
  Proof<D> end_round() {
    for (; !resting_.empty(); resting_.pop_back()) enqueue(resting_.back());
    Proof<D> proof;
    proof.settle(least_);
    if (const Slot* slot = highest()) proof.abandon(slot->set.bound, slot->set.open_at);
    return proof;
  }

  // Removes the set with the highest bound, if that is above `bar`.
  std::optional<Deferred<D>> take_above(double bar) {
    Slot* slot = highest();
    if (slot == nullptr || slot->set.bound <= bar) return std::nullopt;
    slot->ticket = 0;
    free_.push_back(queue_[0].slot);
    return slot->set;
  }

  // Between rounds only.
  void add_zone(const Zone<D>& zone) {
    const Zones<S> added({&zone, 1});
    const Cone<D> doubled{{zone.center, zone.center}, 2 * zone.radius};
    for (const std::uint32_t id : dominated_.meeting(reach_of<S>(doubled))) {
      Deferred<D>& set = slots_[id].set;
      const Cone<D> around = surroundings(set);
      if (slots_[id].ticket != 0 && set.dominated_bound > set.bound &&
          added.may_touch(around.centers, around.radius)) {
        set.bound = set.dominated_bound;
        enqueue(id);
      }
    }
  }

 private:
  struct Slot {
    Deferred<D> set;
    std::uint64_t ticket;  // of its one entry in the queue that still counts; 0 if it has none
  };

  struct Entry {
    double bound;
    double estimate;
    std::uint64_t ticket;
    std::uint32_t slot;

    bool operator<(const Entry& other) const {
      return std::tie(bound, estimate, ticket) <
             std::tie(other.bound, other.estimate, other.ticket);
    }
  };

  // Holds the regions that dominate those of the set.
  static Cone<D> surroundings(const Deferred<D>& set) {
    const Cone<D>& cone = set.slab.cone;
    return {reach_of<S>(cone), cone.radius + margin::resolution<S>(cone.centers)};
  }

  std::uint32_t store(const Deferred<D>& set) {
    if (free_.empty()) {
      free_.push_back(slots_.size());
      slots_.push_back({});
    }
    const std::uint32_t id = free_.back();
    free_.pop_back();
    slots_[id] = {set, 0};
    if (set.dominated_bound > set.bound) {
      const Cone<D> around = surroundings(set);
      dominated_.add(reach_of<S>({around.centers, around.radius * (1 + 2 * margin::kZoneHair)}),
                     id);
    }
    return id;
  }

  void enqueue(std::uint32_t id) {
    tracker_.tick(16);
    const Deferred<D>& set = slots_[id].set;
    queue_.push_back({set.bound, set.estimate, slots_[id].ticket = ++tickets_, id});
    std::push_heap(queue_.begin(), queue_.end());
  }

  Slot* highest() {
    for (; !queue_.empty(); queue_.pop_back()) {
      if (slots_[queue_[0].slot].ticket == queue_[0].ticket) return &slots_[queue_[0].slot];
      tracker_.tick(16);
      std::pop_heap(queue_.begin(), queue_.end());
    }
    return nullptr;
  }

  Tracker& tracker_;
  double least_ = 0;
  std::uint64_t tickets_ = 0;
  Buffer<Slot> slots_;
  Buffer<std::uint32_t> free_;
  Buffer<std::uint32_t> resting_;
  Buffer<Entry> queue_;
  BoxTree<D> dominated_;  // a slot may have been filled again since
};

}  // namespace congestion
